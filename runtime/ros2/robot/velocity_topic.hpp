#pragma once

#include "runtime/ros2/fleet/fleet_plan.hpp"
#include "runtime/ros2/transport/topic.hpp"

namespace lento::ros2 {

/// A robot's cmd_vel, in the type that its base takes. After a few zeros it is silent, so that others can drive,
/// unless the base needs them to `hold`.
class VelocityTopic {
 public:
  /// `transport` must outlive it.
  VelocityTopic(const FleetPlan& fleet, AgentId agent, Transport& transport, Notify notify);

  void write(const StampedTwist& command, Nanoseconds now);
  /// Unless the base already stands, sends `zero` and waits until it has arrived.
  void halt(const StampedTwist& zero);
  void check_health();

  [[nodiscard]] std::string name() const { return transport_.resolved(name_); }

 private:
  void open(MessageType type);
  void follow_subscribers();

  Transport& transport_;
  std::string name_;
  VelocityType wanted_;
  bool holds_;
  Notify notify_;
  Announcer trouble_;
  std::optional<Topic> topic_;
  Nanoseconds next_look_ = std::numeric_limits<Nanoseconds>::min();
  std::size_t matched_ = 0;
  int zeros_left_ = 0;
};

}  // namespace lento::ros2
