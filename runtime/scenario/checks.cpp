#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "runtime/base/limits.hpp"
#include "runtime/scenario/checks.hpp"

namespace lento {

void Checks::refuse(const std::string& path, std::string_view problem, std::string_view remedy) const {
  throw InputError(places_.of(path), fmt::format("{}: {}", path, problem), remedy);
}

void Checks::positive(const std::string& path, double number) const {
  if (number >= 1 / limits::magnitude && number <= limits::magnitude) return;
  refuse(
      path, fmt::format("{} is not a positive finite number", number),
      number <= 0 ? "use one above 0" : fmt::format("use one from {} to {}", 1 / limits::magnitude, limits::magnitude));
}

void Checks::not_negative(const std::string& path, double number) const {
  if (number < 0) refuse(path, fmt::format("{} is negative", number), "use 0 or more");
  if (number != 0) positive(path, number);
}

void Checks::chance(const std::string& path, double number) const {
  if (!(number >= 0 && number < 1))
    refuse(path, fmt::format("{} is not a chance from 0 to below 1", number),
           "write 30% as 0.3; for a total failure use a cut or crash event");
}

AgentId Checks::agent(const std::string& path, const std::string& name) const {
  if (const auto found = plan_.network().find(name)) return *found;
  if (std::find(dropped_.begin(), dropped_.end(), name) != dropped_.end()) {
    refuse(
        path,
        fmt::format("agent {} is not among those that keep: {} keeps", in_quotes(name), name_of(plan_.scenario.keep)),
        "name one that is, such as " + list_some(plan_.network().names) + ", or change network.keep");
  }
  refuse(path, in_quotes(name) + " is not an agent",
         suggest(name, plan_.network().names) + "the network has " + list_some(plan_.network().names));
}

Value Checks::value(const std::string& path, const Value& value) const {
  const auto axes = static_cast<std::size_t>(plan_.dimension);
  if (value.empty()) refuse(path, "the value is missing", "give a number or a vector");
  if (value.size() != 1 && value.size() != axes) {
    refuse(path, fmt::format("[{}] has {} axes, but the states have {}", fmt::join(value, ", "), value.size(), axes),
           fmt::format("give every vector the same number of axes, at most {}", max_dimension));
  }
  for (const double axis : value) {
    if (!(std::abs(axis) <= limits::magnitude))
      refuse(path, fmt::format("{} is not a finite number within ±{}", axis, limits::magnitude), "use one that is");
  }
  return value.size() == axes ? value : Value(axes, value[0]);
}

Step Checks::time(const std::string& path, double time) const {
  constexpr double most_steps = 1e12;
  if (!(time >= 0 && time / plan_.step_length() <= most_steps)) {
    refuse(path, fmt::format("{} is not a time from 0 to {} steps", time, most_steps), "use one in that range");
  }
  if (!plan_.counts_seconds() && time != std::floor(time)) {
    refuse(path, fmt::format("{} is not a whole number of rounds", time),
           "round it, or set dynamics: continuous for seconds");
  }
  return plan_.step_of(time);
}

}  // namespace lento
