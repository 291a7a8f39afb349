#pragma once

#include "runtime/ros2/fleet_plan.hpp"
#include "runtime/ros2/leader_schedule.hpp"
#include "runtime/ros2/topic.hpp"

namespace lento::ros2 {

/// The supervisor's schedule: it publishes it, changes it on commands and goals, and keeps it above any other.
class ScheduleKeeper {
 public:
  /// `fleet` must outlive it.
  ScheduleKeeper(const FleetPlan& fleet, Transport& transport, Notify notify);

  /// At time 0, above the epoch that the robots are `heard` to be in.
  void begin(Nanoseconds now, Epoch heard);
  /// The robots' time is now that far ahead of the supervisor's.
  void follow_leaps(Nanoseconds leaps);
  void outrank_others();
  void obey(const std::vector<std::string>& commands, Nanoseconds now);

  [[nodiscard]] const Order& order_at(Nanoseconds now) const { return schedule_.at(now); }
  [[nodiscard]] const std::string& goal_topic() const { return goals_.name(); }

 private:
  void publish();
  void change(Nanoseconds now, const std::function<Order(const Order&)>& successor_of);

  const FleetPlan& fleet_;
  Notify notify_;
  std::string command_topic_;
  Topic told_;
  Topic heard_;
  Topic goals_;
  LeaderSchedule schedule_;
  Nanoseconds leaps_ = 0;
};

}  // namespace lento::ros2
