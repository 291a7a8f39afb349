#pragma once

#include <lento/runtime/scenario/plan.hpp>

namespace lento::ros2 {

/// Who leads when, on the system clock. It holds the phases to come too, so robots need the supervisor no more once
/// they have it.
struct LeaderSchedule {
  struct Entry {
    std::int64_t start_nanoseconds = 0;
    Epoch epoch = 0;
    PlannedPhase phase;
  };

  /// What a robot follows until it hears a schedule: the first phase.
  explicit LeaderSchedule(const Plan& plan) : entries{{0, 0, plan.phases.front()}} {}

  /// All the plan's phases, counted from `now`, in epochs above the one that the robots are `heard` to be in.
  LeaderSchedule(const Plan& plan, std::int64_t now_nanoseconds, std::int64_t period_nanoseconds, Epoch heard);

  /// Throws InputError if `text` is no schedule, or does not fit the plan.
  LeaderSchedule(const Plan& plan, const std::string& origin, std::string_view text);

  [[nodiscard]] const Entry& at(std::int64_t now_nanoseconds) const;

  /// Starts `phase` now, and forgets those that are over. With the same leaders, the selection stays as it is.
  void start(PlannedPhase phase, std::int64_t now_nanoseconds);

  [[nodiscard]] std::string text(const Plan& plan) const;

  std::int64_t issued_nanoseconds = 0;  ///< The newest schedule counts.
  std::vector<Entry> entries;

 private:
  void number_epochs_after(std::size_t index);
};

}  // namespace lento::ros2
