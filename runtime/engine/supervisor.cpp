#include <fmt/format.h>

#include "agents/rules/rule.hpp"
#include "runtime/engine/supervisor.hpp"

namespace lento {
namespace {

/// Under `eigenvector` this takes long, so it comes before anything is written.
Timetable timetable_of(const Plan& plan) {
  Timetable timetable;
  for (const PlannedPhase& phase : plan.phases)
    timetable.insert(phase.reselect ? order_for(plan, phase) : Order{phase});
  return timetable;
}

}  // namespace

std::string agent_failure(const Plan& plan, AgentId agent, Step step, std::string_view what) {
  return fmt::format("agent {} at time {}: {}", in_quotes(plan.network().names[agent]), plan.time_of(step), what);
}

Supervisor::Supervisor(const Plan& plan, const RecorderOptions& options)
    : plan_(plan),
      timetable_(timetable_of(plan)),
      recorder_(plan, options),
      crashed_(plan.graph().agents()),
      present_(plan.graph().agents(), true) {}

void Supervisor::begin_step() {
  recorder_.follow(timetable_.at(step_));
  for (; next_event_ < plan_.events.size() && plan_.events[next_event_].at == step_; ++next_event_) {
    const PlannedEvent& event = plan_.events[next_event_];
    if (concerns_link(event.kind)) {
      recorder_.note_link_fault(event);
      continue;
    }
    crashed_[event.agent] = event.kind == FaultKind::crash;
    if (present_[event.agent]) recorder_.note_running(event.agent, !crashed_[event.agent]);
  }
}

void Supervisor::set_present(AgentId agent, bool present) {
  present_[agent] = present;
  if (!crashed_[agent]) recorder_.note_running(agent, present);
  if (present) recorder_.note_new_host(agent);
}

bool Supervisor::end_step(const Eigen::MatrixXd& states, Step soonest) {
  ++step_;
  recorder_.advance(step_, states);
  const bool all_stopped = rule_of(plan_.rules.selection).needs_word_to_prune && !recorder_.is_anyone_measuring();
  const bool is_live = plan_.scenario.timing == Timing::live;
  const bool gives_word =
      all_stopped && timetable_.note_all_stopped(step_, is_live ? std::optional(soonest) : std::nullopt);
  timetable_.forget_before(step_);
  return gives_word;
}

}  // namespace lento
