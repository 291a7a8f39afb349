#pragma once

#include "runtime/table/table_file.hpp"

namespace lento {

/// Reads numbers, durations such as `0.5 sec` or `0 days 00:00:01`, clock times and dates, as the first cell shows.
class TimeColumn {
 public:
  /// `file` must outlive it.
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
  const TableFile& file_;
  std::size_t column_;
  double unit_ = 1;  ///< In seconds.
  std::optional<double> origin_;
  std::optional<std::size_t> fraction_;
};

}  // namespace lento
