#include <algorithm>

#include "agents/motion/geometry.hpp"
#include "runtime/ros2/transport/drive.hpp"

namespace lento::ros2 {

std::optional<double> yaw_of(const Eigen::Vector4d& turn) {
  constexpr double shortest = 1e-6;
  if (!std::isfinite(turn.squaredNorm()) || turn.norm() < shortest) return std::nullopt;
  return std::atan2(2 * (turn.w() * turn.z() + turn.x() * turn.y()),
                    turn.w() * turn.w() + turn.x() * turn.x() - turn.y() * turn.y() - turn.z() * turn.z());
}

Pose in_shared_frame(const Pose& origin, const Pose& odometry) {
  const double cos = std::cos(origin.yaw);
  const double sin = std::sin(origin.yaw);
  return {origin.x + cos * odometry.x - sin * odometry.y, origin.y + sin * odometry.x + cos * odometry.y,
          origin.z + odometry.z, origin.yaw + odometry.yaw};
}

Twist twist_for(Base base, double yaw, const Command& command) {
  if (base == Base::differential) return {command.speed, 0, 0, command.turn_rate};
  const Point own = turned(point_of(command.velocity), -yaw);
  return {own.x(), own.y(), own.z(), command.turn_rate};
}

}  // namespace lento::ros2
