#include "runtime/analysis/errors.hpp"
#include "runtime/measure/settling.hpp"

namespace lento {

void visit_errors(const RunFolder& run, const std::function<void(double, const Eigen::MatrixXd&)>& visit) {
  const Plan& plan = run.plan;
  Replay now(run);
  Replay at_the_end(run);
  const PlannedPhase* solved_for = nullptr;
  std::optional<Eigen::MatrixXd> resting;
  StatesReader states = run.states();
  for (Frame frame; states.next(frame);) {
    now.advance_to(frame.time);
    const PlannedPhase& phase = now.phase();
    std::optional<Eigen::MatrixXd> places = agreed_resting_states(plan, run.held_at(phase, frame.time));
    // Where leaders disagree, the agents rest where the links of the phase's end take them.
    if (!places && solved_for != &phase && !plan.scenario.plant && plan.scenario.schedule.entries.empty()) {
      at_the_end.advance_to(
          plan.time_of(std::max<Step>(plan.step_of(run.end_of_phase(run.phase_at(frame.time))) - 1, 0)));
      const Condition& last = at_the_end.condition();
      resting = resting_states(plan, phase.held(), plan.graph(), last.working(plan.graph(), last.kept));
      solved_for = &phase;
    }
    if (!places) places = resting;
    Eigen::MatrixXd errors = states_of(frame, plan.dimension);
    if (places) errors -= *places;
    for (AgentId agent = 0; agent < errors.cols(); ++agent) {
      if (!places || !now.condition().running[agent]) errors.col(agent).setConstant(std::nan(""));
    }
    visit(frame.time, errors);
  }
}

}  // namespace lento
