#include <algorithm>

#include "runtime/ros2/drive.hpp"

namespace lento::ros2 {

Pose in_shared_frame(const Pose& origin, const Pose& odometry) {
  const double cos = std::cos(origin.yaw);
  const double sin = std::sin(origin.yaw);
  return {origin.x + cos * odometry.x - sin * odometry.y, origin.y + sin * odometry.x + cos * odometry.y,
          origin.z + odometry.z, origin.yaw + odometry.yaw};
}

Twist twist_for(const RobotSettings& robot, double yaw, const Vector& velocity, double period_seconds) {
  const double wanted = velocity.norm();
  if (!(wanted > 0) || std::isinf(wanted)) return {};
  const double speed = std::min(wanted, robot.max_speed);
  const Vector limited = speed / wanted * velocity;
  const double forward = std::cos(yaw) * limited[0] + std::sin(yaw) * limited[1];
  const double left = std::cos(yaw) * limited[1] - std::sin(yaw) * limited[0];
  if (robot.base == Base::holonomic) return {forward, left, limited.size() > 2 ? limited[2] : 0, 0};

  // It drives the part of the velocity that lies along its wheels, forward or back, and turns them toward the rest.
  // Steering its center rather than a point ahead of it puts the center on the formation.
  constexpr double turn_gain_per_second = 5;
  constexpr double creeping_speed = 0.02;  // Below this it turns less and less, so that noise cannot spin it in place.
  const double angle = std::atan2(std::copysign(1.0, forward) * left, std::abs(forward));
  const double turn =
      std::min(turn_gain_per_second, 0.5 / period_seconds) * angle * std::min(wanted / creeping_speed, 1.0);
  return {forward, 0, 0, std::clamp(turn, -robot.max_turn_rate, robot.max_turn_rate)};
}

}  // namespace lento::ros2
