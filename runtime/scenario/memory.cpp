#include <algorithm>

#include <fmt/format.h>

#include "runtime/base/resources.hpp"
#include "runtime/scenario/memory.hpp"
#include "runtime/scenario/plan_parts.hpp"

namespace lento {

double RunSize::bytes() const {
  // Fitted to the peak memory of 100,000 agents at degrees 4 and 16, and with 1 and 8 axes.
  constexpr double bytes_per_agent = 2000;
  constexpr double bytes_per_link = 220;
  constexpr double bytes_per_held_message = 64;
  constexpr double bytes_per_axis = 250;
  constexpr double bytes_to_find_settling = 330;  // For each axis.
  const double per_axis = bytes_per_axis + (leaders_disagree ? bytes_to_find_settling : 0);
  return static_cast<double>(agents) * (bytes_per_agent + axes * per_axis) +
         static_cast<double>(links) * (bytes_per_link + held_messages_per_link * bytes_per_held_message);
}

RunSize size_of(const Plan& plan) {
  const Radio& radio = plan.scenario.faults.radio;
  const auto disagrees = [&](const PlannedPhase& phase) { return !leaders_agree(plan, phase); };
  return {plan.graph().agents(), plan.graph().links().size(), plan.dimension,
          static_cast<double>(radio.least_delay_steps + radio.most_delay_steps) / 2,
          std::any_of(plan.phases.begin(), plan.phases.end(), disagrees)};
}

void require_memory_for_run(const Place& place, const RunSize& size) {
  if (const double usable = usable_bytes(); size.bytes() > usable) {
    throw InputError(place,
                     fmt::format("{} agents with {} links need about {:.2f} GB of memory, but {:.2f} GB can be used",
                                 size.agents, size.links, size.bytes() / 1e9, usable / 1e9),
                     "raise the limit, use a smaller network, or spread it over machines with --listen and --workers");
  }
}

}  // namespace lento
