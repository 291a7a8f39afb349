#pragma once

#include "runtime/scenario/checks.hpp"

/// The stages of `make_plan` that have files of their own.
namespace lento {

/// Applies `keep`, and returns the names of the agents that it drops.
[[nodiscard]] std::vector<std::string> drop_unkept_agents(Scenario& scenario);

/// Sets the step, and then `phases` and `steps`.
void plan_phases(Plan& plan, const Checks& checks);

/// Sets `events`, the period and the timeout.
void plan_timing(Plan& plan, const Checks& checks);

}  // namespace lento
