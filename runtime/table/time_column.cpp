#include <algorithm>
#include <chrono>
#include <cmath>

#include <fmt/format.h>

#include "runtime/table/column_names.hpp"
#include "runtime/table/time_column.hpp"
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

/// In seconds: since 1970 for `2026-01-01T10:00:00.5+01:00`, and since midnight for `10:00:00.5` or `59:30.5`.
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

/// As MATLAB and pandas write one.
std::optional<double> parse_duration(std::string_view text) {
  const std::vector<std::string_view> words = words_of(text);
  if (words.size() != 2 && words.size() != 3) return std::nullopt;
  const std::optional<double> count = parse_number(words[0]);
  const std::optional<double> unit = find_unit(words[1], Quantity::time);
  const std::optional<double> clock =
      words.size() == 3 ? parse_clock(words[2].substr(words[2].starts_with('+') ? 1 : 0), false) : 0;
  return count && unit && clock && std::isfinite(*count) ? std::optional(*count * *unit + *clock) : std::nullopt;
}

/// `nanosec`, or `stamp.nanosec` beside `stamp.sec`, as ROS splits a time.
std::optional<std::size_t> nanoseconds_beside(std::span<const std::string_view> names, std::size_t seconds) {
  for (std::size_t column = 0; column < names.size(); ++column) {
    std::vector<std::string> words = words_in_name(names[column]);
    if (column == seconds || words.empty() || !is_one_of(words.back(), "nanosec nanosecs nsec nsecs nanos nanoseconds"))
      continue;
    words.pop_back();
    const std::vector<std::string> own = words_in_name(names[seconds]);
    if (own.size() >= words.size() && std::equal(words.begin(), words.end(), own.begin())) return column;
  }
  return std::nullopt;
}

}  // namespace

std::optional<double> epoch_unit(double time) {
  for (const double unit : {1.0, 1e-3, 1e-6, 1e-9}) {
    if (time * unit >= 8e8 && time * unit < 4e9) return unit;
  }
  return std::nullopt;
}

void require_stamps_in_seconds(std::string_view name, std::span<const double> times, const Place& place) {
  constexpr double least_doubtful_rise = 1000;
  const auto is_whole = [](double time) { return time == std::floor(time); };
  if (!has_word(name, "timestamp stamp") || !std::ranges::all_of(times, is_whole)) return;
  const std::set<double> distinct(times.begin(), times.end());
  if (distinct.size() < 2) return;
  const double rise = (*distinct.rbegin() - *distinct.begin()) / static_cast<double>(distinct.size() - 1);
  if (rise < least_doubtful_rise) return;
  throw InputError(place, fmt::format("the column {} has no unit, and rises by {:.0f} a row", in_quotes(name), rise),
                   fmt::format("write its unit into its name, as in {0}_us, {0}_ms or {0}_s", name));
}

TimeColumn::TimeColumn(const TableFile& file, std::size_t column) : file_(file), column_(column) {
  const TableHeader& header = file.header();
  const std::string_view first = file.sample().empty() ? "" : file.sample()[0].at(column);
  origin_ = parse_timestamp(first);
  if (!file.table().is_number(first)) return;
  const std::optional<double> epoch = epoch_unit(file.table().number(file.sample()[0], column));
  unit_ = file.has_unit(column) ? file.factor(column, Quantity::time) : epoch.value_or(1);
  if (column >= header.names.size()) return;
  if (unit_ == 1) fraction_ = nanoseconds_beside(header.names, column);
  if (file.has_unit(column) || epoch || fraction_) return;
  std::vector<double> times;
  for (const Row& row : file.sample()) {
    if (file.table().is_number(row.at(column))) times.push_back(file.table().number(row, column));
  }
  require_stamps_in_seconds(header.names[column], times, header.place);
}

std::optional<double> TimeColumn::parse(std::string_view text) const {
  constexpr double day = 86'400;
  if (const std::optional<double> seconds = parse_duration(text)) return *seconds / unit_;
  const std::optional<double> time = parse_timestamp(text);
  if (!time || !origin_ || (*time < 5 * day) != (*origin_ < 5 * day)) return std::nullopt;
  return *origin_ < day ? std::remainder(*time - *origin_, day) : *time - *origin_;  // A clock passes midnight.
}

double TimeColumn::nanoseconds_in(const Row& row) const {
  const double seconds = file_.table().number(row, column_);
  const double nanoseconds = file_.table().number(row, *fraction_);
  if (seconds == std::floor(seconds) && nanoseconds >= 0 && nanoseconds < 1e9) return nanoseconds;
  throw InputError(file_.table().place_of(row),
                   fmt::format("{} and {} are not whole seconds and the nanoseconds within one", seconds, nanoseconds),
                   "keep one column for the time");
}

double TimeColumn::read(const Row& row) const {
  const std::string_view cell = row.at(column_);
  if (!origin_ && file_.table().is_number(cell))
    return file_.table().number(row, column_) + (fraction_ ? nanoseconds_in(row) * 1e-9 : 0);
  if (const std::optional<double> time = parse(cell)) return *time;
  throw InputError(file_.table().place_of(row), in_quotes(cell) + " is not a time",
                   "write all times as numbers, as 0.5 sec, as 10:00:00.5, or as 2026-01-01T10:00:00.5");
}

}  // namespace lento
