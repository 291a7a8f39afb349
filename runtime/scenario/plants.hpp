#pragma once

#include "agents/trackers/stepped_plant.hpp"
#include "runtime/scenario/checks.hpp"

namespace lento {

/// Refuses what a plant does not go with, and matrices that do not fit, and sets K. It needs only the plan's dimension.
void plan_gain(Plan& plan, const Checks& checks);

/// How much faster than the links' weights say a plant under `direct` closes a gap. Otherwise 1.
[[nodiscard]] double control_gain(const Plan& plan);

/// Sets `stepped_plant`.
void plan_plant(Plan& plan, const Checks& checks);

/// Notes the phases in which plants are unstable on the links that will be in use. Returns whether they may be in any.
[[nodiscard]] bool note_stability(Plan& plan);

/// A leader's input that many steps into its phase. It moves by A wherever no path moves it.
[[nodiscard]] inline Vector moved_input(const SteppedPlant& plant, const PlannedPhase& phase,
                                        const PlannedLeader& leader, double steps) {
  const double free_steps = std::max(steps - (leader.on_path ? phase.path_steps() : 0), 0.0);
  return plant.moved_on(phase.input_of(leader, steps), static_cast<Ticks>(free_steps));
}

}  // namespace lento
