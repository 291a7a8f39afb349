#pragma once

#include "runtime/ros2/fleet/pose_watch.hpp"

namespace lento::ros2 {

/// The pose on `follow_topic`, smoothed and with its rate. Its times are steady ones.
class FollowedPose {
 public:
  /// `fleet` and `transport` must outlive it.
  FollowedPose(const FleetPlan& fleet, Transport& transport) : watch_(fleet, transport) {}

  /// Once a cycle.
  void listen(Nanoseconds now);
  void trust_again() { watch_.trust_again(); }

  /// Empty if the pose can be followed.
  [[nodiscard]] std::string doubt(Nanoseconds now) const { return watch_.doubt(now); }
  /// Where it is by now, or was when it was last good. Its yaw never wraps round. Nothing before the first.
  [[nodiscard]] std::optional<Pose> pose(Nanoseconds now) const;
  /// Makes it a leader's input. If the formation has a `turn`, that goes to the yaw, the short way round.
  void set_input(Role& role, Nanoseconds now, std::optional<double> turn) const;
  [[nodiscard]] Topic& topic() { return watch_.topic(); }

 private:
  /// Zero where it is only noise, so that robots can rest, and while the pose is in doubt.
  [[nodiscard]] Eigen::Vector4d sure_rate(Nanoseconds now) const;

  PoseWatch watch_;
  std::optional<Nanoseconds> taken_at_;
  Eigen::Vector4d value_ = Eigen::Vector4d::Zero();  ///< x, y, z and the yaw, at that time.
  Eigen::Vector4d rate_ = Eigen::Vector4d::Zero();
  bool was_in_doubt_ = true;
};

}  // namespace lento::ros2
