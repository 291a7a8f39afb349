#pragma once

#include "runtime/ros2/fleet/followed_pose.hpp"
#include "runtime/ros2/fleet/pose_watch.hpp"
#include "runtime/ros2/fleet/status.hpp"
#include "runtime/ros2/robot/arrival.hpp"
#include "runtime/ros2/robot/peers.hpp"
#include "runtime/ros2/robot/scan_watch.hpp"
#include "runtime/ros2/robot/schedule_reader.hpp"
#include "runtime/ros2/robot/selections.hpp"
#include "runtime/ros2/robot/velocity_topic.hpp"
#include "runtime/ros2/transport/node.hpp"

namespace lento::ros2 {

/// Drives one robot through a Controller, to which it adds topics, clocks and guards. Or it stands, and says why.
class RobotNode final : public Node {
 public:
  /// `fleet` and `transport` must outlive it. Without a `solver`, it finds the eigenvector's links as a run does.
  RobotNode(const FleetPlan& fleet, AgentId agent, Transport& transport, const Notify& notify,
            Selections::Solver solver = {});
  RobotNode(const RobotNode&) = delete;
  RobotNode& operator=(const RobotNode&) = delete;

  bool cycle(std::int64_t tick) override;
  void check_health() override;
  void halt() override;

 private:
  [[nodiscard]] const Order& order_at(Nanoseconds fleet_time);
  /// Gives the controller its role and its place.
  void obey(const Order& order, Nanoseconds now, Nanoseconds fleet_time);
  /// What the guards have against driving on a good pose.
  [[nodiscard]] std::optional<Doubt> doubt_of_guards(const Order& order, Nanoseconds now) const;
  [[nodiscard]] Twist steer(Nanoseconds now);
  [[nodiscard]] Twist step(Nanoseconds now, Nanoseconds fleet_time, const Vector& position);
  void speak(const Command& command);
  void tell_state(const Twist& twist);

  const FleetPlan& fleet_;
  AgentId agent_;
  Transport& transport_;
  Notify notify_;
  Announcer announce_;
  FleetClock clock_;
  std::optional<Controller> controller_;  ///< From the first pose on.
  ScheduleReader schedule_;
  Selections selections_;
  PoseWatch pose_;
  Placement placement_;
  std::optional<FollowedPose> followed_;
  std::optional<ScanWatch> scans_;
  VelocityTopic velocity_;
  StopLatch latch_;
  StatusWriter status_;
  Peers peers_;
  Arrival arrival_;
  Topic message_;
  std::optional<Topic> news_;
  Topic links_;
  std::string told_links_;
  Topic heartbeats_;
  Nanoseconds started_at_;
  Nanoseconds cycled_at_;
  Nanoseconds stopped_at_;  ///< When the fleet last was.
  Nanoseconds apart_at_;    ///< When the robot was last silent, or missed some of the fleet.
  std::optional<Nanoseconds> supervised_at_;
  std::optional<Doubt> doubt_;  ///< Why the robot stands, as it has last said.
  bool has_driven_ = false;
};

}  // namespace lento::ros2
