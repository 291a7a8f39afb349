#include <utility>

#include "runtime/ros2/fleet_log.hpp"
#include "runtime/scenario/scenario_keys.hpp"

namespace lento::ros2 {

FleetLog::FleetLog(const Plan& plan, const std::filesystem::path& folder)
    : plan_(plan),
      writer_(folder, plan.network(), plan.dimension, scenario_yaml(plan.scenario, plan.scenario.leaders)),
      summary_{
          .processes = plan.graph().agents(), .agents = plan.graph().agents(), .links = plan.graph().links().size()},
      last_{plan.initial, Condition(plan.graph())},
      scenario_(plan.scenario, {}) {
  writer_.summary(summary_);
}

void FleetLog::warn(const std::string& message) {
  writer_.event({.time = summary_.end_time, .kind = EventKind::warning, .message = message});
}

void FleetLog::write_states() {
  if (std::exchange(written_step_, step_) != step_)
    writer_.states(summary_.end_time, {last_.states.data(), static_cast<std::size_t>(last_.states.size())});
}

void FleetLog::log_changes(const Condition& now) {
  for (AgentId agent = 0; agent < plan_.graph().agents(); ++agent) {
    if (now.running[agent] == last_.condition.running[agent]) continue;
    writer_.event({.time = summary_.end_time,
                   .kind = now.running[agent] ? EventKind::restart : EventKind::crash,
                   .agent = plan_.network().names[agent]});
  }
  for (const Link& link : plan_.graph().links()) {
    const LinkId id = plan_.graph().id_of(link);
    if (now.kept[id] != last_.condition.kept[id]) writer_.link(summary_.end_time, link, now.kept[id]);
  }
}

void FleetLog::record(Step step, const FleetView& view, const PlannedPhase* new_phase) {
  summary_.end_time = plan_.time_of(step_ = step);
  if (!reviews_.empty()) reviews_.back().observe(step, view.states);
  if (new_phase != nullptr) {
    if (!reviews_.empty()) reviews_.back().close(step, view.states, last_.condition);
    PlannedPhase phase = *new_phase;
    phase.at = step;
    scenario_.put(plan_.described(phase));
    if (const std::optional<std::string> yaml = scenario_.take_update(false)) writer_.scenario(*yaml);
    writer_.event({.time = summary_.end_time,
                   .kind = EventKind::leader_switch,
                   .leaders = plan_.network().names_of(phase.agents())});
    reviews_.emplace_back(plan_, std::move(phase), view.states);
  }
  log_changes(view.condition);
  last_ = view;
  if (plan_.records_states_at(step)) write_states();
  writer_.flush();
}

Summary FleetLog::finish(Status status) {
  summary_.status = status;
  if (!reviews_.empty()) {
    write_states();
    reviews_.back().close(step_, last_.states, last_.condition);
  }
  writer_.event({.time = summary_.end_time, .kind = EventKind::end, .message = std::string(name_of(status))});
  writer_.flush();
  if (const std::optional<std::string> yaml = scenario_.take_update(true)) writer_.scenario(*yaml);
  const PhaseReview* earlier = nullptr;
  for (PhaseReview& review : reviews_) {
    review.add_eigenvalues(std::exchange(earlier, &review));
    summary_.phases.push_back(review.summary());
  }
  writer_.summary(summary_);
  return summary_;
}

}  // namespace lento::ros2
