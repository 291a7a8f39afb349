#include "runtime/ros2/fleet/fleet_plan.hpp"
#include "runtime/ros2/fleet/transform_tree.hpp"

namespace lento::ros2 {
namespace {

TransformTree::Transform chained(const TransformTree::Transform& upper, const TransformTree::Transform& lower) {
  return {upper.isometry * lower.isometry, std::min(upper.stamp, lower.stamp),
          std::min(upper.heard_at, lower.heard_at)};
}

}  // namespace

TransformTree::TransformTree(Transport& transport, const std::string& topic)
    : moving_(transport, {topic, MessageType::transforms, Direction::read, Delivery::newest}),
      fixed_(transport, {topic + "_static", MessageType::transforms, Direction::read, Delivery::latched}) {}

void TransformTree::take(Topic& topic, std::optional<Nanoseconds> now) {
  while (const auto transforms = topic.take<Transforms>()) {
    for (const StampedPose& one : *transforms) {
      const std::string child(bare_frame(one.child_frame));
      // A bad one takes the last good one with it, since that no longer holds.
      joints_.erase(child);
      if (!is_usable(one.position) || !yaw_of(one.orientation)) continue;
      const Eigen::Isometry3d isometry =
          Eigen::Translation3d(one.position) * Eigen::Quaterniond(one.orientation).normalized();
      joints_[child] = {std::string(bare_frame(one.frame)),
                        now ? Transform{isometry, one.stamp, *now} : Transform{isometry}};
    }
  }
}

void TransformTree::listen(Nanoseconds now) {
  take(fixed_, std::nullopt);
  take(moving_, now);
}

std::vector<TransformTree::Joint> TransformTree::ancestry_of(std::string_view frame) const {
  std::vector<Joint> ancestry{{std::string(bare_frame(frame)), {}}};
  while (ancestry.size() <= joints_.size()) {  // Publishers that disagree can make a loop.
    const auto joint = joints_.find(ancestry.back().parent);
    if (joint == joints_.end()) break;
    ancestry.push_back({joint->second.parent, chained(joint->second.transform, ancestry.back().transform)});
  }
  return ancestry;
}

std::optional<TransformTree::Transform> TransformTree::find(std::string_view parent, std::string_view child) const {
  const std::vector<Joint> above_child = ancestry_of(child);
  for (Joint& common : ancestry_of(parent)) {
    const auto same = std::ranges::find(above_child, common.parent, &Joint::parent);
    if (same == above_child.end()) continue;
    common.transform.isometry = common.transform.isometry.inverse();
    return chained(common.transform, same->transform);
  }
  return std::nullopt;
}

Pose pose_of(const Eigen::Isometry3d& isometry) {
  const Eigen::Vector3d position = isometry.translation();
  return {position.x(), position.y(), position.z(), std::atan2(isometry(1, 0), isometry(0, 0))};
}

}  // namespace lento::ros2
