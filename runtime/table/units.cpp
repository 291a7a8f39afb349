#include <algorithm>
#include <array>
#include <numbers>

#include <fmt/format.h>

#include "runtime/table/column_names.hpp"
#include "runtime/table/units.hpp"
#include <lento/runtime/network/text.hpp>

namespace lento {
namespace {

struct Unit {
  Quantity quantity;
  std::string_view spellings;  ///< Messages show the first.
  double factor;
};

constexpr std::array known_units{Unit{Quantity::time, "s sec secs second seconds", 1},
                                 Unit{Quantity::time, "ms msec millis milliseconds", 1e-3},
                                 Unit{Quantity::time, "us µs μs usec micros microseconds", 1e-6},
                                 Unit{Quantity::time, "ns nsec nanos nanoseconds", 1e-9},
                                 Unit{Quantity::time, "min minutes", 60},
                                 Unit{Quantity::time, "h hr hours", 3600},
                                 Unit{Quantity::time, "days day", 86'400},
                                 Unit{Quantity::length, "m meter meters metre metres", 1},
                                 Unit{Quantity::length, "cm", 0.01},
                                 Unit{Quantity::length, "mm", 1e-3},
                                 Unit{Quantity::length, "km", 1000},
                                 Unit{Quantity::length, "ft feet", 0.3048},
                                 Unit{Quantity::angle, "deg degree degrees °", 1},
                                 Unit{Quantity::angle, "rad radian radians", 180 / std::numbers::pi},
                                 Unit{Quantity::speed, "m/s", 1},
                                 Unit{Quantity::speed, "cm/s", 0.01},
                                 Unit{Quantity::speed, "mm/s", 1e-3},
                                 Unit{Quantity::turn_rate, "rad/s", 1},
                                 Unit{Quantity::turn_rate, "deg/s °/s", std::numbers::pi / 180}};

bool measures(const Unit& unit, Quantity quantity) { return quantity == Quantity::any || unit.quantity == quantity; }

}  // namespace

NameAndUnit split_unit(std::string_view name) {
  if (const std::size_t open = name.find_first_of("(["); open != std::string_view::npos) {
    const std::string_view inside = trim(name.substr(open + 1, name.find_first_of(")]", open) - open - 1));
    // position[0] has an index, (0, 1).x a tuple for a name, and [-] marks a number without a unit.
    if (parse_count(inside) || inside.find(',') != std::string_view::npos || inside == "-") return {name, ""};
    return {name.substr(0, open), inside.substr(inside.starts_with("in ") ? 3 : 0)};
  }
  const std::vector<std::string> words = words_in_name(name);
  if (words.size() < 2 || !find_unit(words.back(), Quantity::any)) return {name, ""};
  const std::size_t start = lowercase(name).rfind(words.back());
  return {name.substr(0, start), name.substr(start, words.back().size())};
}

std::optional<double> find_unit(std::string_view unit, Quantity quantity) {
  const std::string spelling = lowercase(unit);
  for (const Unit& known : known_units) {
    if (measures(known, quantity) && is_one_of(spelling, known.spellings)) return known.factor;
  }
  return std::nullopt;
}

double unit_factor(std::string_view unit, Quantity quantity, std::string_view column, const Place& place) {
  if (unit.empty()) return 1;
  if (const std::optional<double> factor = find_unit(unit, quantity)) return *factor;
  std::vector<std::string> fitting;
  for (const Unit& known : known_units) {
    if (measures(known, quantity)) fitting.emplace_back(known.spellings.substr(0, known.spellings.find(' ')));
  }
  throw InputError(place, fmt::format("{} is not a known unit for the column {}", in_quotes(unit), in_quotes(column)),
                   fmt::format("convert it to one of {}, and write that as in '{} [{}]'",
                               list_some(fitting, fitting.size()), trim(split_unit(column).name), fitting[0]));
}

}  // namespace lento
