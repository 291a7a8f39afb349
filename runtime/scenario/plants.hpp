#pragma once

#include "agents/trackers/stepped_plant.hpp"
#include "runtime/scenario/checks.hpp"

namespace lento {

/// Refuses what a plant does not go with, and matrices that do not fit. It needs only the plan's dimension.
void check_plant(const Plan& plan, const Checks& checks);

/// Sets the gain and `stepped_plant`, and notes it if the links that will be in use are unstable.
void plan_plant(Plan& plan, const Checks& checks);

/// A leader's input that many steps into its phase. It moves by A wherever no path moves it.
[[nodiscard]] inline Vector moved_input(const SteppedPlant& plant, const PlannedPhase& phase,
                                        const PlannedLeader& leader, double steps) {
  const double free_steps = std::max(steps - (leader.on_path ? phase.path_steps() : 0), 0.0);
  return plant.moved_on(phase.input_of(leader, steps), static_cast<Ticks>(free_steps));
}

}  // namespace lento
