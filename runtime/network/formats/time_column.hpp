#pragma once

#include <optional>
#include <string_view>

namespace lento {

/// In seconds: since 1970 for `2026-01-01T10:00:00.5+01:00`, and since midnight for `10:00:00.5` or `59:30.5`.
[[nodiscard]] std::optional<double> parse_timestamp(std::string_view text);

/// The seconds in one unit of a column such as `Time (ms)` or `t_us`, if it names one.
[[nodiscard]] std::optional<double> unit_in(std::string_view column_name);

/// The same for a time since 1970 in this century or the last years of the one before, and else 1.
[[nodiscard]] double unit_of_epoch(double time);

}  // namespace lento
