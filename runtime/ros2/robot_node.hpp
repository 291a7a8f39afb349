#pragma once

#include "runtime/engine/host.hpp"
#include "runtime/ros2/body_watch.hpp"
#include "runtime/ros2/node.hpp"
#include "runtime/ros2/peers.hpp"
#include "runtime/ros2/pose_watch.hpp"
#include "runtime/ros2/schedule_reader.hpp"
#include "runtime/ros2/selections.hpp"
#include "runtime/ros2/stop_latch.hpp"
#include "runtime/ros2/velocity_topic.hpp"

namespace lento::ros2 {

/// Drives one robot, or stands and says why.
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
  /// Returns what the agent asks for.
  [[nodiscard]] Twist step(Nanoseconds now, Nanoseconds fleet_time, const Vector& position);
  void speak(const Host& host);
  [[nodiscard]] Twist steer(Nanoseconds now);
  [[nodiscard]] Twist stand(const std::string& reason);
  void tell_links(const Host& host);
  /// A robot that has just started, or found the others again, listens for a stop and for who is where.
  [[nodiscard]] bool is_awake(Host& host, Nanoseconds now) const;
  [[nodiscard]] std::string reason_to_stand(Host& host, Nanoseconds now) const;

  const FleetPlan& fleet_;
  AgentId agent_;
  Transport& transport_;
  Notify notify_;
  Announcer announce_;
  FleetClock clock_;
  RunSettings settings_;
  std::optional<Host> host_;  ///< From the first pose on.
  ScheduleReader schedule_;
  Selections selections_;
  PoseWatch pose_;
  BodyWatch body_;
  VelocityTopic velocity_;
  StopLatch latch_;
  Peers peers_;
  Topic message_;
  Topic links_;
  Topic heartbeats_;
  Nanoseconds started_at_;
  Nanoseconds apart_at_;  ///< When it was last silent, or missed some of the fleet.
  std::optional<Nanoseconds> supervised_at_;
  bool has_driven_ = false;
  bool awaits_place_ = false;
};

}  // namespace lento::ros2
