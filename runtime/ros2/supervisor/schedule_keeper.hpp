#pragma once

#include "runtime/ros2/fleet/goal_sender.hpp"
#include "runtime/ros2/fleet/leader_schedule.hpp"
#include "runtime/ros2/supervisor/fleet_sight.hpp"
#include "runtime/ros2/transport/topic.hpp"

namespace lento::ros2 {

/// The supervisor's schedule: it publishes it, changes it on commands and goals, and keeps it above any other.
class ScheduleKeeper {
 public:
  /// `fleet` must outlive it.
  ScheduleKeeper(const FleetPlan& fleet, Transport& transport, Notify notify);

  /// At time 0.
  void begin(const FleetSight& sight);
  /// The robots' time is now that far ahead of the supervisor's.
  void follow_leaps(Nanoseconds leaps);
  /// Keeps the schedule above any other, and above any epoch that a robot is in.
  void outrank_others(const FleetSight& sight);
  /// Also hands out the places that are due.
  void obey(const std::vector<std::string>& commands, const FleetSight& sight);
  /// For a jam. It does nothing if places were dealt a short while ago.
  void deal_again(const FleetSight& sight);

  /// For how many steps the present order's path has waited, and how many it has come.
  [[nodiscard]] double waited_steps(const FleetSight& sight) const;
  [[nodiscard]] double path_steps(const FleetSight& sight) const;
  [[nodiscard]] const Order& order_at(Nanoseconds now) const { return schedule_.at(now); }
  [[nodiscard]] const std::string& goal_topic() const { return goals_.name(); }

 private:
  void publish();
  /// `successor_of` gets the present order, held as it is now. Returns why it is refused, if it is.
  std::string change(const FleetSight& sight, const std::function<Order(const Order&)>& successor_of);
  /// Returns whether any were due.
  bool hand_out_places(const FleetSight& sight);
  [[nodiscard]] Order order_for_goal(Order before, const Goal& goal) const;
  [[nodiscard]] Goal goal_in(const StampedPose& pose, const Order& before) const;
  /// Takes a ticket and a goal from `--goto`, once however often they come, and says what became of them.
  void answer(std::string_view request, const FleetSight& sight);
  /// Far longer than the robots should need to their places.
  [[nodiscard]] Nanoseconds patience_for(const FleetSight& sight) const;

  const FleetPlan& fleet_;
  Notify notify_;
  std::string command_topic_;
  Topic told_;
  Topic heard_;
  Topic goals_;
  Topic answers_;
  std::map<Nanoseconds, NodeStatus> answers_given_;  ///< By ticket.
  LeaderSchedule schedule_;
  Nanoseconds leaps_ = 0;
  Step next_deal_ = 0;
};

}  // namespace lento::ros2
