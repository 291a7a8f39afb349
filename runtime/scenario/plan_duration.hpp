#pragma once

#include "runtime/scenario/checks.hpp"

/// When a run ends.
namespace lento {

/// Enough for most networks to settle under selection. It grows with the depth below the last phase's leaders.
[[nodiscard]] double usual_phase_length(const Scenario& scenario);

/// Sets `steps`. By default a run that waits to settle may take a million times `coarse_step` for its last phase.
void plan_duration(Plan& plan, const Checks& checks, double coarse_step);

/// Refuses `duration: settled` where settling cannot be measured.
void require_measurable_settling(const Plan& plan, const Checks& checks);

/// Whether a run can be left to wait until it has settled, though nobody has asked for that.
[[nodiscard]] bool is_likely_to_settle(const Plan& plan);

/// Has a run that was planned to wait until it has settled last for a usual time after all that is planned.
void end_at_usual_time(Plan& plan);

}  // namespace lento
