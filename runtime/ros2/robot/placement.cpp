#include <numbers>
#include <utility>

#include <fmt/format.h>

#include "runtime/ros2/robot/placement.hpp"

namespace lento::ros2 {

Placement::Placement(const FleetPlan& fleet, AgentId agent, Transport& transport)
    : robot_(fleet.robot(agent)), shared_frame_(fleet.world_frame()) {
  if (!robot_.tf_topic.empty()) tree_.emplace(transport, fleet.topics_of(agent).tf);
  if (robot_.tf_topic.empty() && robot_.pose_topic.empty()) origin_ = robot_.origin;
}

std::optional<Pose> Placement::follow(const PoseWatch& pose, Nanoseconds now) {
  constexpr double timeouts_of_a_localizer = 4;  // It speaks once for each scan, and takes its time over some.
  constexpr double most_radians = 0.5;
  constexpr Nanoseconds settling = 3 * one_second;
  if (!tree_) return std::nullopt;
  tree_->listen(now);
  if (!robot_.is_localized() || !pose.taken_at()) return std::nullopt;

  const std::optional<TransformTree::Transform> found = tree_->find(shared_frame_, pose.frame());
  const bool is_stamped = found && found->stamp != 0 && pose.stamp() != 0;
  const bool is_fresh =
      found && seconds_of(std::max(now - found->heard_at, is_stamped ? pose.stamp() - found->stamp : 0)) <=
                   timeouts_of_a_localizer * robot_.odometry_timeout;
  doubt_ = is_fresh
               ? ""
               : fmt::format("{} has no {}transform from {} to {}; check that its localizer runs, and has a first pose",
                             tree_->name(), found ? "fresh " : "", in_quotes(shared_frame_), in_quotes(pose.frame()));
  if (!is_fresh) return std::nullopt;

  const Pose before = placed(pose.pose());
  const bool is_first = !std::exchange(origin_, pose_of(found->isometry));
  const Pose after = placed(pose.pose());
  const Pose change{after.x - before.x, after.y - before.y, after.z - before.z,
                    std::remainder(after.yaw - before.yaw, 2 * std::numbers::pi)};
  if (is_first) return std::nullopt;
  if (position_of(change).norm() <= robot_.max_jump && std::abs(change.yaw) <= most_radians) return change;
  settled_at_ = now + settling;
  return std::nullopt;
}

}  // namespace lento::ros2
