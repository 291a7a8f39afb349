#pragma once

#include "runtime/ros2/fleet_plan.hpp"
#include "runtime/ros2/topic.hpp"

namespace lento::ros2 {

/// Where a robot is in the shared frame, or why that cannot be trusted.
class PoseWatch {
 public:
  /// `fleet` must outlive it.
  PoseWatch(const FleetPlan& fleet, AgentId agent, Transport& transport);

  void listen(Nanoseconds now);
  /// The command of this cycle, which the pose has to answer.
  void note_command(const Twist& twist);
  /// Somebody has looked: whatever the topic says now is right.
  void trust_again();

  /// Empty if the pose can be driven on.
  [[nodiscard]] std::string doubt(Nanoseconds now) const;
  [[nodiscard]] const Pose& pose() const { return pose_; }
  /// On the clock of the base, as far as its odometry tells, and else on `clock`.
  [[nodiscard]] StampedTwist stamped(const Twist& twist, Nanoseconds now, Nanoseconds clock) const;
  [[nodiscard]] Topic& topic() { return topic_; }

 private:
  [[nodiscard]] bool is_odometry() const { return topic_.type() == MessageType::odometry; }
  [[nodiscard]] std::string frame_fault(const std::string& frame) const;
  [[nodiscard]] std::string jump_fault(const Pose& pose, double seconds) const;
  /// Returns what is wrong with it.
  [[nodiscard]] std::string accept(const StampedPose& sample, Nanoseconds now);

  const FleetPlan& fleet_;
  const RobotSettings& robot_;
  Topic topic_;
  bool shares_origin_;
  std::optional<StampedPose> accepted_;
  Nanoseconds accepted_at_ = 0;
  Pose pose_;
  std::string fault_;  ///< Of the newest sample.
  std::string jump_;   ///< The first since a sample was accepted.
  bool repeats_ = false;
  bool trusts_next_ = true;
  double unanswered_meters_ = 0;  ///< Commanded since the pose last changed.
};

}  // namespace lento::ros2
