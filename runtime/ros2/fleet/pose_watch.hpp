#pragma once

#include "runtime/ros2/fleet/fleet_plan.hpp"
#include "runtime/ros2/fleet/stall_watch.hpp"
#include "runtime/ros2/fleet/stamp_watch.hpp"
#include "runtime/ros2/transport/topic.hpp"

namespace lento::ros2 {

/// Where a robot is by its odometry or its tracker, or why that cannot be trusted. Its times are steady ones.
class PoseWatch {
 public:
  /// `fleet` and `transport` must outlive it.
  PoseWatch(const FleetPlan& fleet, AgentId agent, Transport& transport);
  /// Watches the pose on `follow_topic`, with the limits that all robots share.
  PoseWatch(const FleetPlan& fleet, Transport& transport);

  void listen(Nanoseconds now);
  /// The command of this cycle, which the pose has to answer.
  void note_command(const Twist& twist, Nanoseconds now);
  /// Somebody has looked: whatever the topic says now is right.
  void trust_again();

  /// Empty if the pose can be driven on.
  [[nodiscard]] std::string doubt(Nanoseconds now) const;
  /// Empty unless the pose has not answered commands within StallWatch::deadband.
  [[nodiscard]] std::string doubt_of_slow_commands(Nanoseconds now) const;
  /// How old the pose is, leaving out an age at arrival of up to `usual`.
  [[nodiscard]] Nanoseconds age(Nanoseconds now, Nanoseconds usual) const {
    return now - accepted_at_ + std::max<Nanoseconds>(age_ - usual, 0);
  }
  /// In its `frame`.
  [[nodiscard]] const Pose& pose() const { return pose_; }
  [[nodiscard]] std::string frame() const { return accepted_ ? accepted_->frame : ""; }
  /// The frame of the base. Empty if the poses do not name it.
  [[nodiscard]] std::string base_frame() const { return accepted_ ? accepted_->child_frame : ""; }
  /// That of the pose, on its own clock. 0 if it has none.
  [[nodiscard]] Nanoseconds stamp() const { return accepted_ ? accepted_->stamp : 0; }
  /// When the pose was taken. Nothing before the first.
  [[nodiscard]] std::optional<Nanoseconds> taken_at() const {
    return accepted_ ? std::optional(accepted_at_ - age_) : std::nullopt;
  }
  /// Turns a command in the robot's own frame into the frame that its base takes. The stamp is on the clock of the
  /// base, as far as its odometry tells, and else on this machine's.
  [[nodiscard]] StampedTwist stamped(const Twist& twist, Nanoseconds now) const;
  [[nodiscard]] Topic& topic() { return topic_; }

 private:
  PoseWatch(const FleetPlan& fleet, const RobotSettings& robot, const TopicOptions& topic, Transport& transport);

  [[nodiscard]] bool is_odometry() const { return topic_.type() == MessageType::odometry; }
  [[nodiscard]] std::string told(std::string_view fault) const;
  [[nodiscard]] std::string frame_fault(const std::string& frame) const;
  [[nodiscard]] std::string jump_fault(const Pose& pose, double seconds) const;
  /// Returns what is wrong with the sample.
  [[nodiscard]] std::string accept(const StampedPose& sample, Nanoseconds now);
  void judge_age(const StampedPose& sample, Nanoseconds now);

  const FleetPlan& fleet_;
  const RobotSettings& robot_;
  Transport& transport_;
  Topic topic_;
  StampWatch stamps_;
  StallWatch stall_;
  bool shares_origin_ = false;
  std::optional<StampedPose> accepted_;
  Nanoseconds accepted_at_ = 0;
  Nanoseconds age_ = 0;      ///< How old that sample was when it came.
  std::string lateness_;     ///< What to say while samples come too old.
  std::string unknown_age_;  ///< What to say while their stamps do not tell.
  Pose pose_;
  std::string fault_;  ///< What is wrong with the newest sample.
  std::string jump_;   ///< The first jump since a sample was accepted.
  bool repeats_ = false;
  bool trusts_next_ = true;
};

}  // namespace lento::ros2
