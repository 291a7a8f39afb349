#include <algorithm>
#include <limits>

#include <fmt/format.h>

#include "runtime/base/text_file.hpp"
#include "runtime/ros2/leader_schedule.hpp"
#include "runtime/scenario/scenario_keys.hpp"
#include <lento/runtime/scenario/read_scenario.hpp>

namespace lento::ros2 {
namespace {

constexpr std::string_view schedule_heading = "lento-schedule-1 ";

/// Epochs follow the clock's seconds, so those of a restarted supervisor pass those of robots that it cannot hear yet.
Epoch epoch_at(std::int64_t nanoseconds) { return static_cast<Epoch>(nanoseconds / 1'000'000'000); }

}  // namespace

LeaderSchedule::LeaderSchedule(const Plan& plan, std::int64_t now_nanoseconds, std::int64_t period_nanoseconds,
                               Epoch heard)
    : issued_nanoseconds(now_nanoseconds) {
  constexpr std::int64_t farthest_nanoseconds = 1'000'000'000'000'000'000;
  for (const PlannedPhase& phase : plan.phases) {
    if (phase.at < farthest_nanoseconds / period_nanoseconds)
      entries.push_back(
          {now_nanoseconds + phase.at * period_nanoseconds, std::max(heard + 1, epoch_at(now_nanoseconds)), phase});
  }
  number_epochs_after(0);
}

LeaderSchedule::LeaderSchedule(const Plan& plan, const std::string& origin, std::string_view text) {
  Place place{origin, 1};
  const auto require = [&](bool holds) {
    if (!holds)
      throw InputError(place, "this is no schedule that this release reads",
                       "run the same Lento on every robot and the supervisor");
  };
  const auto take_count = [&](std::string_view& line) {
    const std::size_t end = std::min(line.find(' '), line.size());
    const std::optional<std::uint64_t> count = parse_count(line.substr(0, end));
    require(count && *count <= std::numeric_limits<std::int64_t>::max());
    line.remove_prefix(std::min(end + 1, line.size()));
    return static_cast<std::int64_t>(count.value_or(0));
  };
  std::string_view heading = take_line(text);
  require(heading.starts_with(schedule_heading) && !text.empty());
  heading.remove_prefix(schedule_heading.size());
  issued_nanoseconds = take_count(heading);
  while (!text.empty()) {
    ++place.line;
    std::string_view line = take_line(text);
    const std::int64_t start = take_count(line);
    const auto epoch = static_cast<Epoch>(take_count(line));
    entries.push_back({start, epoch, plan_phase(plan, parse_phase(origin, std::string(line), {}))});
  }
}

void LeaderSchedule::number_epochs_after(std::size_t index) {
  for (++index; index < entries.size(); ++index)
    entries[index].epoch = std::max(entries[index - 1].epoch + 1, epoch_at(entries[index].start_nanoseconds));
}

const LeaderSchedule::Entry& LeaderSchedule::at(std::int64_t now_nanoseconds) const {
  return *(std::find_if(entries.begin() + 1, entries.end(),
                        [&](const Entry& entry) { return entry.start_nanoseconds > now_nanoseconds; }) -
           1);
}

void LeaderSchedule::start(PlannedPhase phase, std::int64_t now_nanoseconds) {
  entries.erase(entries.begin(), entries.begin() + (&at(now_nanoseconds) - entries.data()));
  Entry& current = entries.front();
  const bool same_leaders = phase.agents() == current.phase.agents() && phase.gain == current.phase.gain;
  current = {now_nanoseconds, same_leaders ? current.epoch : std::max(current.epoch + 1, epoch_at(now_nanoseconds)),
             std::move(phase)};
  number_epochs_after(0);
  issued_nanoseconds = std::max(issued_nanoseconds + 1, now_nanoseconds);
}

std::string LeaderSchedule::text(const Plan& plan) const {
  std::string text = fmt::format("{}{}\n", schedule_heading, issued_nanoseconds);
  for (const Entry& entry : entries)
    text += fmt::format("{} {} {}\n", entry.start_nanoseconds, entry.epoch,
                        write_keys(phase_keys(), plan.described(entry.phase), Layout::line));
  return text;
}

}  // namespace lento::ros2
