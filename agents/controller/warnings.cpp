#include <cmath>
#include <cstdio>
#include <utility>

#include "agents/controller/warnings.hpp"

namespace lento {
namespace {

std::string in_three_digits(double number) {
  std::array<char, 32> text{};
  static_cast<void>(std::snprintf(text.data(), text.size(), std::abs(number) < 100 ? "%.3g" : "%.0f", number));
  return text.data();
}

}  // namespace

void detail::Warnings::note(const Warning& warning, Ticks now) {
  constexpr Ticks quiet_nanoseconds = 10'000'000'000;  // What comes and goes more often than that is one matter.
  Entry& entry = by_kind_.at(static_cast<std::size_t>(warning.kind));
  const bool is_new = entry.noticed_at == never || now - entry.noticed_at > quiet_nanoseconds;
  if (is_new || warning.kind == Warning::Kind::base) entry.unsaid = warning;
  entry.noticed_at = now;
}

std::optional<Warning> detail::Warnings::take_new() {
  for (Entry& entry : by_kind_) {
    if (entry.unsaid) return std::exchange(entry.unsaid, std::nullopt);
  }
  return std::nullopt;
}

const char* describe(Standing standing) {
  constexpr std::array texts{
      "it does not stand",
      "it is told to stand",
      "it listens for the others first, or has more of them close by than most_neighbors",
      "it has been shown more obstacles than most_neighbors",
      "no leader reaches it",
      "every source is silent",
      "it seems to be inside an obstacle or outside the arena; check its pose, or move it by hand",
      "its base does worse than its body declares, at any speed; measure it with lento calibrate",
      "its laser misses walls of the map that are in its reach; uncover the laser, or check the pose and the map",
      "its laser does not look where it has to drive; check how the laser is said to be mounted, or turn it ahead"};
  return texts.at(static_cast<std::size_t>(standing));
}

std::string describe(const Warning& warning, std::string_view name) {
  const std::string who = name.empty() ? "agent " + std::to_string(warning.agent) : std::string(name);
  const std::string figure = in_three_digits(warning.figure);
  switch (warning.kind) {
    case Warning::Kind::base:
      return "its base does worse than its body declares, so it slows to 1/" + in_three_digits(1 / warning.figure) +
             " of its speed; measure it with lento calibrate";
    case Warning::Kind::period:
      return "it is stepped every " + figure +
             " s, which is not its period; with a spacing it slows down to stay safe; set the period to that";
    case Warning::Kind::other_period:
      return who + " has a period of " + figure + " s, so places that move are slightly off; give all the same period";
    case Warning::Kind::other_spacing:
      return who + " has a spacing of " + figure + ", and the greater one holds; give all the same spacing";
    case Warning::Kind::clock:
      return "the messages of " + who + " seem " + in_three_digits(std::abs(warning.figure)) +
             (warning.figure > 0 ? " s old" : " s early") +
             ", so their age is unknown, and it is given a wide berth; synchronize the clocks";
  }
  return {};
}

}  // namespace lento
