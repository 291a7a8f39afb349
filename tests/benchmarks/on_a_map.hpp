#pragma once

#include <lento/runtime/scenario/plan.hpp>

namespace lento::bench {

/// The CPU time of the slowest step of a Controller on the plan's map, from its first agent's start to each phase's
/// input in turn. `has_laser` gives it a scan of 1,080 rays in every step, in a clutter that the map lacks.
[[nodiscard]] double slowest_step_seconds(const Plan& plan, bool has_laser);

}  // namespace lento::bench
