#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include <lento/runtime/network/input_error.hpp>

namespace lento {

/// What a column measures. Its values become seconds, meters, degrees, meters a second or radians a second.
enum class Quantity : std::uint8_t { time, length, angle, speed, turn_rate, any };

struct NameAndUnit {
  std::string_view name;
  std::string_view unit;  ///< Empty if there is none.
};

/// A unit is whatever stands in brackets, as in `Time (ms)`, or a known one as the last word, as in `t_us`.
[[nodiscard]] NameAndUnit split_unit(std::string_view name);

/// What to multiply a value in `unit` by. Nothing if that is no known unit of the quantity.
[[nodiscard]] std::optional<double> find_unit(std::string_view unit, Quantity quantity);

/// The same, and 1 for no unit. Throws InputError, which names `column`, for an unknown one.
[[nodiscard]] double unit_factor(std::string_view unit, Quantity quantity, std::string_view column, const Place& place);

}  // namespace lento
