#include <utility>

#include <fmt/format.h>

#include "runtime/ros2/transport/topic.hpp"

namespace lento::ros2 {

const char* ros_name_of(MessageType type) {
  constexpr std::array names{"nav_msgs/Odometry",
                             "geometry_msgs/PoseStamped",
                             "geometry_msgs/Twist",
                             "geometry_msgs/TwistStamped",
                             "std_msgs/String",
                             "std_msgs/UInt8MultiArray",
                             "sensor_msgs/LaserScan",
                             "tf2_msgs/TFMessage",
                             "diagnostic_msgs/DiagnosticArray",
                             "visualization_msgs/MarkerArray"};
  return names.at(static_cast<std::size_t>(type));
}

std::string Topic::trouble() {
  if (std::string policy = endpoint_->new_mismatch(); !policy.empty()) mismatch_ = std::move(policy);
  // A mismatch is told even while some other end matches, since that may be only a recorder.
  const bool is_matched = matched() > 0;
  const std::string mismatch = mismatch_;
  if (is_matched) mismatch_.clear();
  const char* other_end = options_.direction == Direction::read ? "publisher" : "subscriber";
  if (!mismatch.empty())
    return fmt::format("a {} has a QoS mismatch in {}; give it ROS 2's default for that", other_end, mismatch);
  return is_matched ? ""
                    : fmt::format("it has no {} of {}; check the topic's name and type, and ROS_DOMAIN_ID", other_end,
                                  ros_name_of(options_.type));
}

void Topic::check_health(const Notify& notify) {
  const std::string now = trouble();
  if (now == told_trouble_) return;
  told_trouble_ = now;
  notify(now.empty() ? Level::info : Level::warning,
         fmt::format("topic {}: {}", name_, now.empty() ? "connected" : now));
}

}  // namespace lento::ros2
