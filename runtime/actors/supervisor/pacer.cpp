#include <algorithm>

#include "runtime/actors/supervisor/pacer.hpp"
#include "runtime/base/resources.hpp"
#include "runtime/scenario/links_in_range.hpp"

namespace lento {
namespace {

std::vector<Observation> merged_observations(std::span<std::optional<LogBlock>> blocks) {
  std::vector<Observation> all;
  for (std::optional<LogBlock>& block : blocks) {
    if (block && all.empty()) std::swap(all, block->observations);
    if (block) all.insert(all.end(), block->observations.begin(), block->observations.end());
  }
  std::sort(all.begin(), all.end());
  return all;
}

Placement placement_of(const Plan& plan, ProcessId processes) {
  if (plan.scenario.range && processes > 1) return {links_at_start(plan), processes};
  return {plan.graph(), processes};
}

}  // namespace

Pacer::Pacer(const Plan& plan, const RecorderOptions& options)
    : plan_(plan),
      settings_(settings_of(plan)),
      placement_(placement_of(plan, static_cast<ProcessId>(options.processes))),
      supervisor_(plan, options, {settings_.block_steps, settings_.timing == Timing::live ? window() : 0}),
      states_(plan.initial),
      present_(options.processes, true),
      granted_(std::min(horizon(), plan.steps)) {
  if (plan.scenario.body) estimates_ = plan.initial - plan.turned_offsets(order());
  if (plan.has_positions())
    static_cast<void>(audiences_.emplace(plan, settings_.motion, placement_).renew(states_, granted_));
}

Step Pacer::horizon() const {
  if (settings_.timing == Timing::live) return step() + window();
  if (!stays_close_to_log(plan_)) return Timetable::fixed_until(step());
  return std::min(step() + 2 * settings_.block_steps, supervisor_.fixed_until());
}

Step Pacer::window() const {
  // A live run's agents should not wait while the supervisor takes seconds to give up on a worker.
  // But the longer those that move may run, the more of them may come into range.
  const std::int64_t window_nanoseconds = plan_.has_positions() ? 1'000'000'000 : 20'000'000'000;
  constexpr Step most_agent_steps = 4'000'000;  // About 100 MB of blocks.
  const Step window =
      std::min(window_nanoseconds / settings_.period_nanoseconds, most_agent_steps / plan_.initial.cols());
  return std::max(4 * settings_.block_steps, window);
}

std::optional<Grant> Pacer::next_grant() {
  const bool is_half_used = settings_.timing != Timing::live || 2 * granted_ <= step() + horizon();
  const Step until = is_half_used ? std::min(horizon(), settings_.steps) : granted_;
  const bool extends = until != granted_;
  granted_ = until;
  if (!extends && !timetable_changed_) return std::nullopt;
  Grant grant{until, timetable_changed_ ? supervisor_.timetable() : Timetable()};
  timetable_changed_ = false;
  if (extends && audiences_) grant.audiences = audiences_->renew(states_, until - step());
  return grant;
}

Step Pacer::next_change(Step clock) const {
  constexpr Step notice_steps = 2;
  return settings_.timing == Timing::live ? std::min(std::max(step(), clock) + notice_steps, granted_) : granted_;
}

void Pacer::switch_leaders(Order order, Step clock) {
  order.at = next_change(clock);
  supervisor_.insert(std::move(order), states_);
  timetable_changed_ = true;
}

void Pacer::set_input(const Value& input, Step clock) {
  switch_leaders(with_new_input(supervisor_.timetable().at(next_change(clock)), input), clock);
}

void Pacer::set_present(ProcessId process, bool present) {
  if (present_[process] == present) return;
  present_[process] = present;
  for (const AgentId agent : placement_.members[process]) supervisor_.set_present(agent, present);
}

void Pacer::copy_states(ProcessId process, const LogBlock& block, Step offset, Step steps) {
  const Eigen::Index numbers = settings_.logged_numbers();
  const Eigen::Index axes = plan_.dimension;
  const double* logged = block.states.data() + offset * numbers;
  for (const AgentId agent : placement_.members[process]) {
    for (Eigen::Index axis = 0; axis < axes; ++axis) states_(axis, agent) = logged[axis];
    for (Eigen::Index axis = axes; axis < numbers; ++axis) estimates_(axis - axes, agent) = logged[axis];
    logged += steps * numbers;
  }
}

void Pacer::record(std::span<std::optional<LogBlock>> by_process, Step clock) {
  const std::vector<Observation> observations = merged_observations(by_process);
  auto next = observations.begin();
  const Step steps = std::min(settings_.block_steps, settings_.steps - step());
  for (Step offset = 0; offset < steps; ++offset) {
    supervisor_.begin_step();
    for (ProcessId process = 0; process < by_process.size(); ++process) {
      set_present(process, by_process[process].has_value());
      if (by_process[process]) copy_states(process, *by_process[process], offset, steps);
    }
    for (; next != observations.end() && next->step_in_block == offset; ++next) recorder().note(*next);
    recorder().set_estimates(estimates_);
    const Step soonest = next_change(std::max(clock, step() + 1));
    if (supervisor_.end_step(states_, soonest)) timetable_changed_ = true;
  }
  for (const std::optional<LogBlock>& block : by_process) recorder().note_traffic(block ? block->traffic : Traffic());
  recorder().flush();
  // Any thread may begin a block of the log, so in time each would hold the memory of several.
  if (plan_.graph().agents() >= many_agents) release_free_pages();
}

}  // namespace lento
