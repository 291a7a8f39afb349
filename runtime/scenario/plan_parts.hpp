#pragma once

#include "runtime/scenario/checks.hpp"

/// The stages of `make_plan` that have files of their own.
namespace lento {

/// Applies `keep`, and returns the names of the agents that it drops.
[[nodiscard]] std::vector<std::string> drop_unkept_agents(Scenario& scenario);

/// Spells a single number for `input` out, which gives the whole scenario that many axes.
void give_axes(Phase& phase, int axes);

/// Reads `path_file`, and takes a missing `input` from the path.
void load_path(Phase& phase, std::vector<std::string>& notes, std::optional<double> duration = {});

/// Adds the path of `phase`, which starts at `start` steps. `key` is what errors call the phase.
void plan_path(const Plan& plan, const Checks& checks, const Phase& phase, const std::string& key, double start,
               PlannedPhase& planned);

/// Turns the phase's destination into its path, from its input on. `planned` has the formation that is to travel.
void find_route(const Plan& plan, const Checks& checks, Phase& phase, const std::string& key,
                const PlannedPhase& planned);

/// Sets the step, and then `phases` and `steps`.
void plan_phases(Plan& plan, const Checks& checks);

/// Where a phase takes the agents if all its leaders agree, whichever links are kept. One column an agent.
[[nodiscard]] std::optional<Eigen::MatrixXd> agreed_resting_states(const Plan& plan, const PlannedPhase& phase);

/// Sets `initial` and `offsets`, and the phases' own.
void plan_states(Plan& plan, const Checks& checks);

/// Adds the turn, the offsets and the wait of `phase`, after its path. What it lacks comes from the phase `before`, if
/// that is known.
void plan_formation(const Plan& plan, const Checks& checks, const Phase& phase, const std::string& key,
                    const PlannedPhase* before, PlannedPhase& planned);

/// Sets `events`, the period, the timeout and `blind_steps`.
void plan_timing(Plan& plan, const Checks& checks);

}  // namespace lento
