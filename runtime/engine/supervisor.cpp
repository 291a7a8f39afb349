#include <fmt/format.h>

#include "agents/rules/rule.hpp"
#include "runtime/base/hurry.hpp"
#include "runtime/engine/supervisor.hpp"
#include "runtime/scenario/bodies.hpp"

namespace lento {
namespace {

/// Under `eigenvector` this takes long, so it comes before anything is written.
Timetable timetable_of(const Plan& plan) {
  Timetable timetable;
  for (const PlannedPhase& phase : plan.phases) {
    Order order = phase.reselect ? order_for(plan, phase) : Order{phase};
    order.awaits_places = hands_out_places(plan, phase, phase.at == 0);
    timetable.insert(std::move(order));
  }
  return timetable;
}

/// How far an agent that gets nowhere may still move: by its neighbors, its pose error, or rounding.
double greatest_nudge(const Plan& plan) {
  constexpr double part_of_tolerance = 1e-6;
  return std::max({plan.scenario.spacing.value_or(0) / 2, 4 * pose_error_of(plan), part_of_tolerance * plan.tolerance});
}

}  // namespace

std::string agent_failure(const Plan& plan, AgentId agent, Step step, std::string_view what) {
  return fmt::format("agent {} at time {}: {}", in_quotes(plan.network().names[agent]), plan.time_of(step), what);
}

Supervisor::Supervisor(const Plan& plan, const RecorderOptions& options, Notice notice)
    : plan_(plan),
      notice_(notice),
      timetable_(timetable_of(plan)),
      recorder_(plan, options),
      crashed_(plan.graph().agents()),
      present_(plan.graph().agents(), true) {
  static_cast<void>(hand_out_places(plan.initial));
}

Step Supervisor::fixed_until() const {
  const Step start = timetable_.next_handout();
  return start == endless ? endless : start / notice_.block_steps * notice_.block_steps;
}

bool Supervisor::hand_out_places(const Eigen::MatrixXd& states) {
  bool has_changed = false;
  for (; fixed_until() <= step_ + notice_.early_steps; has_changed = true) {
    Mask running = recorder_.running();
    for (const PlannedEvent& event : std::span(plan_.events).subspan(next_event_)) {
      if (event.at <= timetable_.next_handout() && concerns_running(event.kind))
        running[event.agent] = event.kind == FaultKind::restart;
    }
    try {
      timetable_.hand_out_places(plan_, states, running);
    } catch (const Hurry::CutShort&) {
      recorder_.warn("the nearest places were not dealt, to end sooner");
    }
  }
  return has_changed;
}

bool Supervisor::deal_again(const Eigen::MatrixXd& states) {
  if (plan_.scenario.place_choice != PlaceChoice::nearest || step_ % steps_between_deals(plan_) != 0 ||
      !recorder_.is_anyone_jammed())
    return false;
  // No agent can have come that far, so all swap in the same step.
  const Step from = step_ + std::max(notice_.early_steps, 2 * notice_.block_steps);
  try {
    return timetable_.deal_again(plan_, states, recorder_.running(), step_, path_steps(), from);
  } catch (const Hurry::CutShort&) {
    return false;
  }
}

bool Supervisor::has_come_to_rest(const Eigen::MatrixXd& states) {
  constexpr Step steps_between_looks = 16;  // Whole blocks of the log.
  const Step steps_to_stand = std::max<Step>(1024, 2 * steps_between_looks * plan_.heartbeat_steps);
  const Step last_event = plan_.events.empty() ? 0 : plan_.events.back().at + 2 * plan_.rules.timeout;
  const Order& last = timetable_.orders.back();
  if (step_ % steps_between_looks != 0 || step_ <= std::max(last_event, last.at) || path_steps() < last.path_steps())
    return false;
  // Under `tempo` the states may settle before the links are pruned, which then takes a step for each hop.
  const bool is_selecting = rule_of(plan_.rules.selection).needs_word_to_prune &&
                            step_ - steps_between_looks <= std::max(last.prune_at, recorder_.last_link_change());
  if (!is_selecting && recorder_.has_settled()) return true;
  // Agents that are cut off, blocked or crowded never settle, and nothing more will happen.
  if (step_ % steps_to_stand != 0 || !plan_.scenario.schedule.entries.empty()) return false;
  constexpr double least_progress = 0.01;
  const double error = recorder_.present_error().value_or(0);
  const bool stands = earlier_states_.size() > 0 &&
                      (states - earlier_states_).cwiseAbs().maxCoeff() <= greatest_nudge(plan_) &&
                      error >= (1 - least_progress) * earlier_error_;
  earlier_states_ = states;
  earlier_error_ = error;
  return stands;
}

double Supervisor::path_steps() const {
  const Step start = timetable_.at(step_).at;
  return start < step_ ? static_cast<double>(step_ - start) - recorder_.waited_steps() : 0;
}

void Supervisor::insert(Order order, const Eigen::MatrixXd& states) {
  order.awaits_places = hands_out_places(plan_, order);
  // A stream of inputs is recorded as a path, which would not move by A.
  if (plan_.scenario.plant) order.is_new_input = false;
  timetable_.insert(std::move(order));
  static_cast<void>(hand_out_places(states));
}

void Supervisor::begin_step() {
  timetable_.take_up_deals(step_);
  recorder_.follow(timetable_.at(step_));
  for (; next_event_ < plan_.events.size() && plan_.events[next_event_].at == step_; ++next_event_) {
    const PlannedEvent& event = plan_.events[next_event_];
    recorder_.note_fault(event);
    if (!concerns_running(event.kind)) continue;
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
  is_over_ = step_ == plan_.steps || (plan_.scenario.until_settled && has_come_to_rest(states));
  const bool has_dealt = deal_again(states);
  return hand_out_places(states) || gives_word || has_dealt;
}

}  // namespace lento
