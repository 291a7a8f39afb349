#include "runtime/analysis/errors.hpp"

namespace lento {

Eigen::MatrixXd LoggedErrors::states_from(double time) {
  if (!states_ahead_) states_ahead_.emplace(run_.path, run_.plan.network(), run_.plan.dimension);
  for (Frame next; (frame_ahead_.states.empty() || frame_ahead_.time < time) && states_ahead_->next(next);)
    std::swap(frame_ahead_, next);
  return frame_ahead_.states.empty() ? run_.plan.initial : states_of(frame_ahead_, run_.plan.dimension);
}

void LoggedErrors::open(std::size_t phase) {
  const Plan& plan = run_.plan;
  PlannedPhase first = plan.phases[phase];
  first.offsets = run_.held_at(first, plan.time_of(first.at)).offsets;
  const Step end = plan.step_of(run_.end_of_phase(phase));
  ahead_.advance_to(plan.time_of(std::max<Step>(end - 1, 0)));
  // Only the states of stuck agents matter to the resting point, and reading them takes a pass over the log.
  const bool has_stuck = std::ranges::count(plan.events, FaultKind::stuck, &PlannedEvent::kind) > 0;
  const Eigen::MatrixXd states = has_stuck ? states_from(plan.time_of(end)) : plan.initial;
  meter_.emplace(plan, std::move(first), plan.events).expect_end({end, states, plan.graph(), ahead_.condition()});
}

ErrorMeter& LoggedErrors::meter_at(double time) {
  ErrorMeter& meter = meter_.value();
  const Plan& plan = run_.plan;
  // What a row says at some time governs the step from then on, which may belong to the next phase.
  const Step last_step = std::max(plan.step_of(time) - 1, meter.phase().at);
  const bool is_switch = time < run_.end_time && run_.phase_at(time) != run_.phase_at(plan.time_of(last_step));
  meter.note_waited(run_.waited_steps(meter.phase(), is_switch ? plan.time_of(last_step) : time));
  if (const Frame* deal = run_.deal_at(plan.time_of(last_step));
      deal != nullptr && deal->states != meter.phase().offsets)
    meter.note_new_places(plan.step_of(deal->time), deal->states);
  return meter;
}

void visit_errors(const RunFolder& run, const std::function<void(double, const Eigen::MatrixXd&)>& visit) {
  LoggedErrors errors(run);
  std::optional<std::size_t> phase;
  StatesReader states = run.states();
  for (Frame frame; states.next(frame);) {
    if (phase != run.phase_at(frame.time)) errors.open(phase.emplace(run.phase_at(frame.time)));
    visit(frame.time,
          errors.meter_at(frame.time).errors(run.plan.step_of(frame.time), states_of(frame, run.plan.dimension)));
  }
}

}  // namespace lento
