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

/// Sets the step. Returns its length, or where that was shortened for accuracy, the length that stability allows.
[[nodiscard]] double plan_step(Plan& plan, const Checks& checks);

/// Refuses a step that is unstable in one of the `phases`.
void require_stable(const Plan& plan, const Checks& checks, std::span<const PlannedPhase> phases);

/// The rule that a scenario names, or else the one for leaders that agree.
[[nodiscard]] inline Selection selection_of(const Scenario& scenario) {
  return scenario.selection.value_or(scenario.body ? Selection::lag : Selection::probe);
}

/// Whether all leaders pull toward one point, all along the phase's path. In opposite camps that takes opposite inputs.
[[nodiscard]] bool leaders_agree(const Plan& plan, const PlannedPhase& phase);

/// Whether the agents come to rest at the solution of L_B x = δ u, also where that is not the input.
[[nodiscard]] inline bool has_resting_equation(const Plan& plan) {
  return !plan.scenario.plant && plan.scenario.schedule.entries.empty() && plan.scenario.law == Law::paper;
}

/// Refuses a phase that starts while the run goes on, if a rule that nobody asked for would change its resting point.
void require_unchanged_rest(const Plan& plan, const PlannedPhase& phase);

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
