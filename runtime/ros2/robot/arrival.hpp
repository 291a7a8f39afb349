#pragma once

#include "runtime/engine/timetable.hpp"
#include "runtime/ros2/fleet/fleet_plan.hpp"
#include "runtime/ros2/transport/transport.hpp"

namespace lento::ros2 {

/// Whether a robot is at the place where its order ends. It goes by the order and not by what the robot has from its
/// sources, which may not have heard of a new goal yet.
class Arrival {
 public:
  /// `fleet` must outlive it.
  Arrival(const FleetPlan& fleet, AgentId agent);

  /// In every cycle with a pose.
  void note(const Order& order, Nanoseconds fleet_time, const Vector& position);

  /// With the command of this cycle. It holds until the robot is off its place, whatever it is told meanwhile.
  [[nodiscard]] bool has_arrived(const Twist& twist);
  [[nodiscard]] const std::string& destination() const { return destination_; }

 private:
  const FleetPlan& fleet_;
  AgentId agent_;
  double radius_;
  std::string destination_;
  bool is_there_ = false;
  bool has_arrived_ = false;
};

}  // namespace lento::ros2
