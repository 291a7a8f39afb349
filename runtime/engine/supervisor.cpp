#include <tuple>
#include <utility>

#include "agents/rules/rule.hpp"
#include "runtime/engine/supervisor.hpp"
#include "runtime/scenario/links_in_range.hpp"

namespace lento {
namespace {

/// In an order that does not depend on which thread or process saw what first.
std::vector<Observation> merged_observations(std::span<std::optional<LogBlock>> blocks) {
  std::vector<Observation> all;
  for (std::optional<LogBlock>& block : blocks) {
    if (block && all.empty()) std::swap(all, block->observations);
    if (block) all.insert(all.end(), block->observations.begin(), block->observations.end());
  }
  std::sort(all.begin(), all.end());
  return all;
}

/// Under `eigenvector` this takes long, so it comes before anything is written.
Timetable timetable_of(const Plan& plan) {
  Timetable timetable;
  for (const PlannedPhase& phase : plan.phases)
    timetable.insert(phase.reselect ? order_for(plan, phase) : Order{phase});
  return timetable;
}

Placement placement_of(const Plan& plan, ProcessId processes) {
  if (plan.scenario.range && processes > 1) return {links_at_start(plan), processes};
  return {plan.graph(), processes};
}

}  // namespace

Supervisor::Supervisor(const Plan& plan, const RunSettings& settings, const RecorderOptions& options)
    : plan_(plan),
      settings_(settings),
      placement_(placement_of(plan, static_cast<ProcessId>(options.processes))),
      timetable_(timetable_of(plan)),
      recorder_(plan, options),
      states_(plan.initial),
      crashed_(plan.graph().agents()),
      measuring_(plan.graph().agents(), true),
      present_(options.processes, true),
      granted_(std::min(horizon(), plan.steps)) {
  if (plan.has_positions())
    static_cast<void>(audiences_.emplace(plan, settings_.motion, placement_).renew(states_, granted_));
}

Step Supervisor::horizon() const {
  if (settings_.timing != Timing::live)
    return plan_.has_positions() ? step_ + 2 * settings_.block_steps : Timetable::fixed_until(step_);
  // A live run's agents should not wait while the supervisor takes seconds to give up on a worker.
  // But the longer those that move may run, the more of them may come into range.
  const std::int64_t window_nanoseconds = plan_.has_positions() ? 1'000'000'000 : 20'000'000'000;
  constexpr Step most_agent_steps = 4'000'000;  // About 100 MB of blocks.
  const Step window = std::min(window_nanoseconds / settings_.period_nanoseconds, most_agent_steps / states_.cols());
  return step_ + std::max(4 * settings_.block_steps, window);
}

std::optional<Grant> Supervisor::next_grant() {
  timetable_.forget_before(step_);
  const bool is_half_used = settings_.timing != Timing::live || 2 * granted_ <= step_ + horizon();
  const Step until = is_half_used ? std::min(horizon(), settings_.steps) : granted_;
  const bool extends = until != granted_;
  granted_ = until;
  if (!extends && !timetable_changed_) return std::nullopt;
  Grant grant{until, timetable_changed_ ? timetable_ : Timetable()};
  timetable_changed_ = false;
  if (extends && audiences_) grant.audiences = audiences_->renew(states_, until - step_);
  return grant;
}

Step Supervisor::next_change(Step clock) const {
  constexpr Step notice_steps = 2;
  return settings_.timing == Timing::live ? std::min(std::max(step_, clock) + notice_steps, granted_) : granted_;
}

void Supervisor::switch_leaders(Order order, Step clock) {
  order.at = next_change(clock);
  timetable_.insert(std::move(order));
  timetable_changed_ = true;
}

void Supervisor::set_input(const Value& input, Step clock) {
  switch_leaders(with_new_input(timetable_.at(next_change(clock)), input), clock);
}

void Supervisor::play_events() {
  for (; next_event_ < plan_.events.size() && plan_.events[next_event_].at == step_; ++next_event_) {
    const PlannedEvent& event = plan_.events[next_event_];
    if (concerns_link(event.kind)) {
      recorder_.note_link_fault(event);
      continue;
    }
    crashed_[event.agent] = event.kind == FaultKind::crash;
    if (present_[placement_.locations[event.agent].process]) recorder_.note_running(event.agent, runs(event.agent));
  }
}

void Supervisor::set_present(ProcessId process, bool present) {
  if (present_[process] == present) return;
  present_[process] = present;
  for (const AgentId agent : placement_.members[process]) {
    if (!crashed_[agent]) recorder_.note_running(agent, present);
    if (!present) continue;
    measuring_[agent] = true;
    recorder_.note_new_host(agent);
  }
}

void Supervisor::note(const Observation& observation) {
  if (observation.kind >= Observation::Kind::measuring)
    measuring_[observation.agent] = observation.kind == Observation::Kind::measuring;
  recorder_.note(observation);
}

void Supervisor::copy_states(ProcessId process, const LogBlock& block, Step offset, Step steps) {
  const double* state = block.states.data();
  Eigen::Index at = offset * plan_.dimension;
  for (const AgentId agent : placement_.members[process]) {
    for (Eigen::Index axis = 0; axis < plan_.dimension; ++axis) states_(axis, agent) = state[at + axis];
    at += steps * plan_.dimension;
  }
}

void Supervisor::ask_whether_all_stopped(Step clock) {
  for (AgentId agent = 0; agent < measuring_.size(); ++agent) {
    if (measuring_[agent] && runs(agent)) return;
  }
  const auto soonest = settings_.timing == Timing::live ? std::optional(next_change(clock)) : std::nullopt;
  timetable_changed_ |= timetable_.note_all_stopped(step_, soonest);
}

void Supervisor::record(std::span<std::optional<LogBlock>> by_process, Step clock) {
  const std::vector<Observation> observations = merged_observations(by_process);
  auto next = observations.begin();
  const Step steps = std::min(settings_.block_steps, settings_.steps - step_);
  for (Step offset = 0; offset < steps; ++offset) {
    recorder_.follow(timetable_.at(step_));
    play_events();
    for (ProcessId process = 0; process < by_process.size(); ++process) {
      set_present(process, by_process[process].has_value());
      if (by_process[process]) copy_states(process, *by_process[process], offset, steps);
    }
    for (; next != observations.end() && next->step_in_block == offset; ++next) note(*next);
    recorder_.advance(++step_, states_);
    if (rule_of(settings_.rules.selection).needs_word_to_prune) ask_whether_all_stopped(clock);
  }
  recorder_.flush();
}

}  // namespace lento
