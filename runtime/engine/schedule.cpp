#include <algorithm>
#include <limits>
#include <utility>

#include "runtime/actors/supervisor/placement.hpp"
#include "runtime/engine/central_selection.hpp"
#include "runtime/engine/schedule.hpp"

namespace lento {
namespace {

Step window_of(const RunSettings& settings, Step agents) {
  const Step least = 2 * settings.block_steps;
  if (settings.timing != Timing::live) return least;
  // A live run's agents should not wait while the supervisor takes seconds to give up on a worker.
  constexpr std::int64_t window_nanoseconds = 20'000'000'000;
  constexpr Step most_agent_steps = 4'000'000;  // About 100 MB of reports.
  return std::max(2 * least, std::min(window_nanoseconds / settings.period_nanoseconds, most_agent_steps / agents));
}

/// Leaves room between the epochs of planned phases for those that a host program inserts.
Epoch epoch_spacing(std::size_t phases) { return static_cast<Epoch>(std::numeric_limits<Epoch>::max() / phases); }

}  // namespace

Schedule::Schedule(const Plan& plan)
    : settings_(settings_of(plan)),
      window_(window_of(settings_, plan.graph().agents())),
      granted_(std::min(window_, plan.steps)) {
  for (const PlannedPhase& phase : plan.phases) {
    timetable_.push_back({phase, static_cast<Epoch>(timetable_.size()) * epoch_spacing(plan.phases.size()),
                          central_selection(plan, phase), endless, ++serials_});
  }
}

std::size_t Schedule::index_at(Step step) const {
  const auto next = std::partition_point(timetable_.begin() + 1, timetable_.end(),
                                         [&](const PhaseOrder& order) { return order.phase.at <= step; });
  return static_cast<std::size_t>(next - timetable_.begin()) - 1;
}

std::optional<Grant> Schedule::grant_after(Step recorded) {
  timetable_.erase(timetable_.begin(), timetable_.begin() + static_cast<std::ptrdiff_t>(index_at(recorded)));
  const bool extends = granted_ < settings_.steps && recorded + window_ / 2 >= granted_;
  if (!extends && !changed_) return std::nullopt;
  if (extends) granted_ = std::min(recorded + window_, settings_.steps);
  return Grant{granted_, std::exchange(changed_, false) ? timetable_ : Timetable(), 0};
}

Step Schedule::earliest_change(Step live_step) const {
  constexpr Step notice_steps = 2;
  return settings_.timing == Timing::live ? std::min(live_step + notice_steps, granted_) : granted_;
}

void Schedule::allow_pruning(Step recorded, Step step) {
  const PhaseOrder& current = order_at(recorded - 1);
  if (current.prune_at != endless || step >= settings_.steps || order_at(step).epoch != current.epoch) return;
  for (PhaseOrder& order : timetable_) {
    if (order.epoch == current.epoch) order.prune_at = step;
  }
  changed_ = true;
}

const PlannedPhase& Schedule::insert(PhaseOrder order) {
  changed_ = true;
  order.serial = ++serials_;
  const auto before = timetable_.begin() + static_cast<std::ptrdiff_t>(index_at(order.phase.at));
  if (before->phase.at == order.phase.at) return (*before = std::move(order)).phase;
  return timetable_.insert(before + 1, std::move(order))->phase;
}

const PlannedPhase& Schedule::switch_leaders(Step step, PlannedPhase phase, Mask selected) {
  phase.at = step;
  return insert({std::move(phase), order_at(step).epoch + 1, std::move(selected)});
}

const PlannedPhase& Schedule::change_input(Step step, const Value& input) {
  PhaseOrder order = order_at(step);
  order.phase.at = step;
  for (PlannedLeader& leader : order.phase.leaders) leader.input = input;
  return insert(std::move(order));
}

}  // namespace lento
