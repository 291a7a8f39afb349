#include <algorithm>
#include <array>
#include <chrono>

#include "runtime/network/formats/time_column.hpp"
#include "runtime/network/formats/column_names.hpp"
#include <lento/runtime/network/text.hpp>

namespace lento {
namespace {

/// HH:MM:SS[.f], MM:SS.f, or after a date HH:MM.
std::optional<double> parse_clock(std::string_view text, bool follows_date) {
  const auto colons = std::count(text.begin(), text.end(), ':');
  const bool has_fraction = text.find_first_of(".,") != std::string_view::npos;
  if (colons != 2 && (colons != 1 || has_fraction == follows_date)) return std::nullopt;
  double seconds = 0;
  for (std::size_t colon = 0; (colon = text.find(':')) != std::string_view::npos; text.remove_prefix(colon + 1)) {
    const std::optional<std::uint64_t> count = parse_count(text.substr(0, colon));
    if (!count || *count > 99) return std::nullopt;
    seconds = 60 * (seconds + static_cast<double>(*count));
  }
  std::string last(text);
  std::replace(last.begin(), last.end(), ',', '.');
  const std::optional<double> rest = parse_number(last);
  if (!rest || !(*rest >= 0 && *rest < 61)) return std::nullopt;
  return (seconds + *rest) * (colons == 1 && follows_date ? 60 : 1);
}

/// Z, UTC, +01, +0100 or +01:00
std::optional<double> parse_zone(std::string_view text) {
  if (text.empty() || text == "Z" || text == "UTC") return 0;
  std::string digits(text.substr(1));
  std::erase(digits, ':');
  const std::optional<std::uint64_t> number = parse_count(digits.size() == 2 ? digits + "00" : digits);
  if (!number || (digits.size() != 2 && digits.size() != 4) || (text[0] != '+' && text[0] != '-')) return std::nullopt;
  const std::uint64_t minutes = *number / 100 * 60 + *number % 100;
  return (text[0] == '-' ? -60.0 : 60.0) * static_cast<double>(minutes);
}

}  // namespace

std::optional<double> parse_timestamp(std::string_view text) {
  constexpr std::size_t date_size = std::string_view("2026-01-01").size();
  const bool has_date = text.size() >= date_size && (text[4] == '-' || text[4] == '/') && text[7] == text[4];
  if (!has_date) return parse_clock(text, false);
  const auto part = [&](std::size_t at, std::size_t size) {
    return static_cast<unsigned>(parse_count(text.substr(at, size)).value_or(0));
  };
  const std::chrono::year_month_day date{std::chrono::year(static_cast<int>(part(0, 4))),
                                         std::chrono::month(part(5, 2)), std::chrono::day(part(8, 2))};
  text.remove_prefix(std::min(date_size + 1, text.size()));
  const std::size_t zone_at = std::min(text.find_first_of("ZU+-"), text.size());
  const std::optional<double> clock = text.empty() ? 0 : parse_clock(trim(text.substr(0, zone_at)), true);
  const std::optional<double> zone = parse_zone(text.substr(zone_at));
  if (!date.ok() || !clock || !zone) return std::nullopt;
  return std::chrono::duration<double>(std::chrono::sys_days(date).time_since_epoch()).count() - *zone + *clock;
}

std::optional<double> unit_in(std::string_view column_name) {
  struct Unit {
    const char* names;
    double seconds;
  };
  constexpr std::array units{Unit{"s sec secs seconds", 1},
                             Unit{"ms msec millis milliseconds", 1e-3},
                             Unit{"us µs μs usec micros microseconds", 1e-6},
                             Unit{"ns nsec nanos nanoseconds", 1e-9},
                             Unit{"min minutes", 60},
                             Unit{"h hours", 3600}};
  const std::vector<std::string> words = words_in_name(column_name);
  const auto* unit = std::find_if(units.begin(), units.end(), [&](const Unit& one) {
    return !words.empty() && is_one_of(words.back(), one.names);
  });
  return unit != units.end() ? std::optional(unit->seconds) : std::nullopt;
}

double unit_of_epoch(double time) {
  for (const double unit : {1e-3, 1e-6, 1e-9}) {
    if (is_epoch_seconds(time * unit)) return unit;
  }
  return 1;
}

}  // namespace lento
