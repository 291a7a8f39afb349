#pragma once

#include "runtime/ros2/fleet/pose_watch.hpp"
#include "runtime/ros2/fleet/transform_tree.hpp"

namespace lento::ros2 {

/// Where the frame of a robot's poses lies in the shared one: at its origin, or where its localizer says. Its times are
/// steady ones.
class Placement {
 public:
  /// `fleet` and `transport` must outlive it.
  Placement(const FleetPlan& fleet, AgentId agent, Transport& transport);

  /// Once a cycle. Returns by how much a localizer has just moved the robot, if that is one of its usual corrections.
  std::optional<Pose> follow(const PoseWatch& pose, Nanoseconds now);

  [[nodiscard]] Pose placed(const Pose& own) const { return in_shared_frame(origin_.value_or(Pose{}), own); }

  /// Empty if the robot knows where it is.
  [[nodiscard]] const std::string& doubt() const { return doubt_; }
  /// Whether the localizer has lately put the robot somewhere else, and may not be done with that.
  [[nodiscard]] bool is_unsettled(Nanoseconds now) const { return now < settled_at_; }

  /// Null without a `tf_topic`.
  [[nodiscard]] const TransformTree* tree() const { return tree_ ? &*tree_ : nullptr; }

 private:
  const RobotSettings& robot_;
  std::string shared_frame_;
  std::optional<TransformTree> tree_;
  std::optional<Pose> origin_;
  std::string doubt_;
  Nanoseconds settled_at_ = std::numeric_limits<Nanoseconds>::min();
};

}  // namespace lento::ros2
