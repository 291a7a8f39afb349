#pragma once

#include "runtime/table/table_file.hpp"

namespace lento {

/// The unit, from seconds to nanoseconds, in which `time` is an epoch between 1995 and 2096.
[[nodiscard]] std::optional<double> epoch_unit(double time);

/// For a time column without a unit. Flight controllers and loggers count a `timestamp` in milliseconds or microseconds
/// since boot, so this throws InputError if its `times` are whole numbers that rise by 1,000 or more.
void require_stamps_in_seconds(std::string_view name, std::span<const double> times, const Place& place);

/// Reads numbers, durations such as `0.5 sec` or `0 days 00:00:01`, clock times and dates, as the first cell shows.
class TimeColumn {
 public:
  /// `file` must outlive it. Throws InputError if the unit is unknown or in doubt.
  TimeColumn(const TableFile& file, std::size_t column);

  /// In `unit`. Clock times and dates count from the first row. Throws InputError.
  [[nodiscard]] double read(const Row& row) const;
  /// The same for any text but a number.
  [[nodiscard]] std::optional<double> parse(std::string_view text) const;

  [[nodiscard]] double unit() const { return unit_; }
  /// The column that adds the nanoseconds to whole seconds, as in a stamp of ROS.
  [[nodiscard]] const std::optional<std::size_t>& fraction() const { return fraction_; }
  /// The first row's clock time or date in seconds, if it has one.
  [[nodiscard]] const std::optional<double>& origin() const { return origin_; }

 private:
  [[nodiscard]] double nanoseconds_in(const Row& row) const;

  const TableFile& file_;
  std::size_t column_;
  double unit_ = 1;  ///< In seconds.
  std::optional<double> origin_;
  std::optional<std::size_t> fraction_;
};

}  // namespace lento
