#pragma once

#include "runtime/engine/timetable.hpp"

namespace lento::ros2 {

/// A fleet's timetable, in nanoseconds of the fleet's time. It holds the phases to come too, so robots need the
/// supervisor no more once they have it.
struct LeaderSchedule : Timetable {
  /// What a robot follows until it hears a schedule: the first phase.
  explicit LeaderSchedule(const Plan& plan) {
    insert({plan.phases.front()});
    orders[0].awaits_places = hands_out_places(plan, orders[0], true);
  }

  /// All the plan's phases, counted from `now`, in epochs above the one that the robots are `heard` to be in.
  LeaderSchedule(const Plan& plan, std::int64_t now_nanoseconds, std::int64_t period_nanoseconds, Epoch heard);

  /// Throws InputError if `text` is no schedule, or does not fit the plan.
  LeaderSchedule(const Plan& plan, const std::string& origin, std::string_view text);

  /// Reads no further than the first line. Throws InputError if `text` is no schedule.
  [[nodiscard]] static std::int64_t count_of(const std::string& origin, std::string_view text);

  /// Starts `order` now, and forgets those that are over. With the same leaders, the selection stays as it is.
  void start(Order order, std::int64_t now_nanoseconds);

  /// Raises its count and epochs above those of `other`.
  void outrank(const LeaderSchedule& other);

  /// Raises its count, and the epochs from `time` on above `epoch`.
  void outrank(Epoch epoch, std::int64_t time);

  /// The text has all times that much later.
  [[nodiscard]] std::string text(const Plan& plan, std::int64_t later_nanoseconds = 0) const;

  /// The highest is obeyed. It starts from the clock, which passes most that have not been heard of yet.
  std::int64_t count = 0;
};

}  // namespace lento::ros2
