#include <numbers>

#include "runtime/ros2/fleet/followed_pose.hpp"

namespace lento::ros2 {
namespace {

double nearest_turn(double yaw, double turn) { return turn + std::remainder(yaw - turn, 2 * std::numbers::pi); }

}  // namespace

// An alpha-beta filter that is critically damped. It has no error at a steady speed.
void FollowedPose::listen(Nanoseconds now) {
  constexpr double smoothing_seconds = 0.3;  // It trails a walker who sets off by some centimeters.
  watch_.listen(now);
  const bool is_in_doubt = !doubt(now).empty();
  const std::optional<Nanoseconds> taken_at = watch_.taken_at();
  if (!is_in_doubt && taken_at > taken_at_) {
    const Pose& pose = watch_.pose();
    const Eigen::Vector4d seen(pose.x, pose.y, pose.z, nearest_turn(pose.yaw, value_.w()));
    if (was_in_doubt_) {
      value_ = seen;
      rate_.setZero();
    } else {
      const double seconds = seconds_of(taken_at.value() - taken_at_.value());
      const double kept = std::exp(-seconds / smoothing_seconds);
      const Eigen::Vector4d error = seen - value_ - seconds * rate_;
      value_ = seen - kept * kept * error;
      rate_ += (1 - kept) * (1 - kept) / seconds * error;
    }
    taken_at_ = taken_at;
    was_in_doubt_ = false;
  }
  was_in_doubt_ = was_in_doubt_ || is_in_doubt;
}

Eigen::Vector4d FollowedPose::sure_rate(Nanoseconds now) const {
  constexpr double least_rate = 0.02;  // In m/s and rad/s. Poses with a centimeter of noise stay below it.
  Eigen::Vector4d rate = doubt(now).empty() ? rate_ : Eigen::Vector4d::Zero();
  if (rate.head<3>().norm() < least_rate) rate.head<3>().setZero();
  if (std::abs(rate.w()) < least_rate) rate.w() = 0;
  return rate;
}

std::optional<Pose> FollowedPose::pose(Nanoseconds now) const {
  if (!taken_at_) return std::nullopt;
  const Eigen::Vector4d value = value_ + seconds_of(now - *taken_at_) * sure_rate(now);
  return Pose{value.x(), value.y(), value.z(), value.w()};
}

void FollowedPose::set_input(Role& role, Nanoseconds now, std::optional<double> turn) const {
  const std::optional<Pose> followed = pose(now);
  if (!followed) return;
  const Eigen::Vector4d rate = sure_rate(now);
  role.rate = rate.head(role.input.size());
  role.input = position_of(*followed).head(role.rate.size());
  role.turn = turn ? nearest_turn(followed->yaw, *turn) : 0;
  role.turn_rate = turn ? rate.w() : 0;
  role.destination = {};
  role.destination_turn.reset();
}

}  // namespace lento::ros2
