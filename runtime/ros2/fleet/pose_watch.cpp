#include <numbers>

#include <fmt/format.h>

#include "runtime/ros2/fleet/pose_watch.hpp"

namespace lento::ros2 {
namespace {

bool is_same_pose(const StampedPose& one, const StampedPose& other) {
  return one.position == other.position && one.orientation == other.orientation;
}

Pose pose_of(const StampedPose& sample) {
  return {sample.position.x(), sample.position.y(), sample.position.z(), yaw_of(sample.orientation).value()};
}

bool shares_origin(const FleetPlan& fleet, AgentId agent) {
  if (fleet.robot(agent).is_localized()) return false;
  for (AgentId other = 0; other < fleet.plan.graph().agents(); ++other) {
    const RobotSettings& robot = fleet.robot(other);
    if (other != agent && robot.pose_topic.empty() && robot.tf_topic.empty() &&
        position_of(robot.origin.value_or(Pose{})) == position_of(fleet.robot(agent).origin.value_or(Pose{})))
      return true;
  }
  return false;
}

}  // namespace

PoseWatch::PoseWatch(const FleetPlan& fleet, const RobotSettings& robot, const TopicOptions& topic,
                     Transport& transport)
    : fleet_(fleet),
      robot_(robot),
      transport_(transport),
      topic_(transport, topic),
      stall_(std::llround(robot_.odometry_timeout * one_second)) {}

PoseWatch::PoseWatch(const FleetPlan& fleet, AgentId agent, Transport& transport)
    : PoseWatch(fleet, fleet.robot(agent),
                {fleet.topics_of(agent).pose,
                 fleet.robot(agent).pose_topic.empty() ? MessageType::odometry : MessageType::pose_stamped,
                 Direction::read, Delivery::newest},
                transport) {
  shares_origin_ = shares_origin(fleet, agent);
  // An autopilot that has overshot needs about twice its delay to come back.
  stall_.wait_at_least(2 * fleet.delay_nanoseconds(agent));
}

PoseWatch::PoseWatch(const FleetPlan& fleet, Transport& transport)
    : PoseWatch(fleet, fleet.plan.scenario.ros2.common,
                {fleet.followed_topic(), MessageType::pose_stamped, Direction::read, Delivery::newest}, transport) {}

std::string PoseWatch::told(std::string_view fault) const {
  return fmt::format("the {} on {} {}", is_odometry() ? "odometry" : "pose", topic_.name(), fault);
}

std::string PoseWatch::frame_fault(const std::string& frame) const {
  const std::string shared = is_odometry() ? fleet_.shared_frame : fleet_.world_frame();
  const bool is_shared = bare_frame(frame) == shared;
  if (!is_odometry() && !is_shared)
    return fmt::format("is in the frame {}, not {}; set ros2.frame to the one that all share", in_quotes(frame),
                       in_quotes(shared));
  if (!shared.empty() && !is_shared && shares_origin_)
    return fmt::format("is in the frame {}, not {}; give each robot its own origin, or a pose_topic", in_quotes(frame),
                       in_quotes(shared));
  if (!trusts_next_ && accepted_ && frame != accepted_->frame)
    return fmt::format("changed from the frame {} to {}; use --waive if that is right", in_quotes(accepted_->frame),
                       in_quotes(frame));
  return {};
}

std::string PoseWatch::jump_fault(const Pose& pose, double seconds) const {
  constexpr double most_jump_radians = 1;
  // Twice its limits leave room for uneven messages. After a jump or the timeout, it stood.
  const double moving = jump_.empty() ? 2 * std::min(seconds, robot_.odometry_timeout) : 0;
  const double meters = (position_of(pose) - position_of(pose_)).norm();
  const double radians = std::abs(std::remainder(pose.yaw - pose_.yaw, 2 * std::numbers::pi));
  if (meters <= robot_.max_jump + robot_.top_speed() * moving &&
      radians <= most_jump_radians + robot_.max_turn_rate * moving)
    return {};
  // Figures that stay the same, or it would be said anew for every sample.
  return !jump_.empty()
             ? jump_
             : fmt::format(
                   "jumped by {:.2f} m and {:.2f} rad; use --waive if the new one is right, or after a reset "
                   "restart the node with the new origin",
                   meters, radians);
}

std::string PoseWatch::accept(const StampedPose& sample, Nanoseconds now) {
  if (!is_usable(sample.position) || !std::isfinite(sample.orientation.squaredNorm())) return "is not finite";
  if (!yaw_of(sample.orientation)) return "has a zero quaternion, which is no heading";
  if (std::string fault = frame_fault(sample.frame); !fault.empty()) return fault;
  const Pose pose = pose_of(sample);
  if (!trusts_next_ && accepted_) {
    const double seconds = seconds_of(std::max(now - accepted_at_, sample.stamp - accepted_->stamp));
    if (jump_ = jump_fault(pose, seconds); !jump_.empty()) return jump_;
  }
  accepted_ = sample;
  accepted_at_ = now;
  pose_ = pose;
  stall_.note_pose(pose);
  judge_age(sample, now);
  trusts_next_ = false;
  jump_.clear();
  return {};
}

void PoseWatch::judge_age(const StampedPose& sample, Nanoseconds now) {
  using enum StampWatch::Clock;
  age_ = stamps_.age_of(sample.stamp, now, transport_.clock());
  unknown_age_ = stamps_.clock() == shared || robot_.accept_unknown_age ? ""
                 : stamps_.clock() == none
                     ? "has no stamps, so its age is unknown; stamp it"
                     : "is stamped by another clock than this machine's, so its age is unknown; synchronize them";
  if (seconds_of(age_) <= robot_.odometry_timeout) return lateness_.clear();
  if (!lateness_.empty()) return;  // Its figure stays, or it would be said anew for every sample.
  lateness_ =
      fmt::format("comes {:.2f} s late by its stamps; {}", seconds_of(age_),
                  stamps_.clock() == shared ? "shorten that delay, or synchronize its clock with this machine's"
                                            : "shorten that delay, or if its clock was set back, restart this node");
}

void PoseWatch::listen(Nanoseconds now) {
  while (const auto sample = topic_.take<StampedPose>()) {
    // Without stamps, a robot that rests sends the same message too.
    repeats_ =
        accepted_ && sample->stamp != 0 && sample->stamp == accepted_->stamp && is_same_pose(*sample, *accepted_);
    if (!repeats_) fault_ = accept(*sample, now);
  }
}

void PoseWatch::note_command(const Twist& twist, Nanoseconds now) {
  stall_.note_command(twist, seconds_of(fleet_.period_nanoseconds()), now);
}

void PoseWatch::trust_again() {
  trusts_next_ = trusts_next_ || !fault_.empty();
  stall_.forget_commands();
}

std::string PoseWatch::doubt(Nanoseconds now) const {
  if (!fault_.empty()) return told(fault_);
  const bool is_coming = accepted_ && seconds_of(now - accepted_at_) <= robot_.odometry_timeout;
  if (is_coming && !unknown_age_.empty()) return told(unknown_age_ + ", or set ros2.accept_unknown_age");
  if (is_coming && !lateness_.empty()) return told(lateness_);
  if (!accepted_ || seconds_of(now - accepted_at_ + age_) > robot_.odometry_timeout)
    return repeats_ ? told("repeats one message")
                    : fmt::format("there is no fresh {} on {}", is_odometry() ? "odometry" : "pose", topic_.name());
  if (stall_.stall(now) == StallWatch::Stall::driving)
    return told("does not change, though the robot is told to move; check its motors and driver, then use --waive");
  return {};
}

std::string PoseWatch::doubt_of_slow_commands(Nanoseconds now) const {
  if (stall_.stall(now) != StallWatch::Stall::creeping) return {};
  return told(fmt::format("does not change at commands below {} m/s; it waits for a faster one, or for --waive",
                          StallWatch::deadband));
}

StampedTwist PoseWatch::stamped(const Twist& twist, Nanoseconds now) const {
  const bool has_odometry = accepted_ && is_odometry();
  StampedTwist command{twist, transport_.clock(), "base_link"};
  if (has_odometry && accepted_->stamp != 0) command.stamp = accepted_->stamp + age_ + (now - accepted_at_);
  if (has_odometry && !accepted_->child_frame.empty()) command.frame = accepted_->child_frame;
  if (robot_.cmd_vel_frame == VelocityFrame::body) return command;
  // The base's world is the frame that its own pose is in.
  const Pose world = in_shared_frame({.yaw = pose_.yaw}, {twist.forward, twist.left});
  command.twist = {world.x, world.y, twist.up, twist.turn};
  command.frame = has_odometry && !accepted_->frame.empty() ? accepted_->frame : fleet_.world_frame();
  return command;
}

}  // namespace lento::ros2
