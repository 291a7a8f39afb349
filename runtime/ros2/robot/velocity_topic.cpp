#include <utility>

#include <fmt/format.h>

#include "runtime/ros2/robot/velocity_topic.hpp"

namespace lento::ros2 {

VelocityTopic::VelocityTopic(const FleetPlan& fleet, AgentId agent, Transport& transport, Notify notify)
    : transport_(transport),
      name_(fleet.topics_of(agent).cmd_vel),
      wanted_(fleet.robot(agent).cmd_vel_type),
      holds_(fleet.robot(agent).hold),
      notify_(std::move(notify)),
      trouble_(notify_) {
  if (wanted_ != VelocityType::automatic)
    open(wanted_ == VelocityType::twist ? MessageType::twist : MessageType::twist_stamped);
}

void VelocityTopic::open(MessageType type) {
  if (topic_ && topic_->type() == type) return;
  topic_.reset();  // Fast DDS allows one type for a topic.
  topic_.emplace(transport_, TopicOptions{name_, type, Direction::write, Delivery::reliable});
  matched_ = 0;
  notify_(Level::info, fmt::format("topic {}: writing {}", topic_->name(), ros_name_of(type)));
}

// It opens nothing before there is a subscriber, since a recorder would subscribe to whichever type it saw.
void VelocityTopic::follow_subscribers() {
  const auto [plain, stamped] = transport_.twist_subscribers(name_);
  if (plain != stamped) open(plain ? MessageType::twist : MessageType::twist_stamped);
  if (!plain || !stamped) return;
  if (!topic_) open(MessageType::twist);
  trouble_(Level::warning,
           fmt::format("topic {}: it has subscribers of both Twist and TwistStamped; set ros2.cmd_vel_type", name()));
}

void VelocityTopic::write(const StampedTwist& command, Nanoseconds now) {
  constexpr int zeros = 10;  // A base that reads at best effort may lose some.
  if (wanted_ == VelocityType::automatic && now >= next_look_) {
    follow_subscribers();
    next_look_ = now + (matched_ > 0 ? one_second : one_second / 10);
  }
  if (!topic_) return;
  // A base that has just been found may still run on the last command of a node that was killed.
  const bool had_none = matched_ == 0;
  matched_ = topic_->matched();
  if (command.twist != Twist{} || had_none || holds_) zeros_left_ = zeros;
  if (command.twist == Twist{} && (matched_ == 0 || zeros_left_ == 0)) return;
  if (command.twist == Twist{}) --zeros_left_;
  topic_->write(command);
}

void VelocityTopic::halt(const StampedTwist& zero) {
  if (!topic_ || zeros_left_ == 0) return;
  topic_->write(zero);
  topic_->await_delivery();
}

void VelocityTopic::check_health() {
  if (topic_) return topic_->check_health(notify_);
  trouble_(Level::warning,
           fmt::format("topic {}: it has no subscriber of geometry_msgs/Twist or TwistStamped; check the topic's name, "
                       "and ROS_DOMAIN_ID",
                       name()));
}

}  // namespace lento::ros2
