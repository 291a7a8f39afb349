#pragma once

#include <lento/agents/controller.hpp>
#include <lento/runtime/scenario/fleet.hpp>

namespace lento::ros2 {

/// In the robot's own frame, as geometry_msgs/Twist has it.
struct Twist {
  double forward = 0;
  double left = 0;
  double up = 0;
  double turn = 0;

  bool operator==(const Twist&) const = default;
};

[[nodiscard]] inline Eigen::Vector3d position_of(const Pose& pose) { return {pose.x, pose.y, pose.z}; }

/// Whether a position is finite, and stays so in the sums that robots make.
[[nodiscard]] inline bool is_usable(const Eigen::Vector3d& position) {
  constexpr double farthest_meters = 1e12;
  return position.cwiseAbs().sum() < farthest_meters;
}

/// The yaw of a quaternion x, y, z, w. Nothing if that is zero or not finite.
[[nodiscard]] std::optional<double> yaw_of(const Eigen::Vector4d& turn);

/// Takes a pose from a robot's odometry frame to the shared one.
[[nodiscard]] Pose in_shared_frame(const Pose& origin, const Pose& odometry);

/// For a base that faces `yaw` in the shared frame.
[[nodiscard]] Twist twist_for(Base base, double yaw, const Command& command);

}  // namespace lento::ros2
