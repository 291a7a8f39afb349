#include <numbers>

#include <fmt/format.h>

#include "agents/map/seen.hpp"
#include "runtime/ros2/robot/scan_watch.hpp"

namespace lento::ros2 {

ScanWatch::ScanWatch(const FleetPlan& fleet, AgentId agent, Transport& transport)
    : topic_(transport, {fleet.topics_of(agent).scan, MessageType::scan, Direction::read, Delivery::newest}),
      origin_(fleet.robot(agent).scan_origin),
      // A slow laser stamps the start of a sweep that takes a fifth of a second.
      timeout_(
          std::llround(std::min(2 * fleet.robot(agent).odometry_timeout, seconds_of(latest_time) / 2) * one_second)) {}

Pose ScanWatch::pose_at(Nanoseconds stamp) const {
  const auto after = std::ranges::lower_bound(poses_, stamp, {}, &TimedPose::stamp);
  if (after == poses_.end() || stamp == 0) return poses_.back().pose;
  if (after == poses_.begin()) return after->pose;
  const auto& [from_stamp, from] = *(after - 1);
  const Pose& to = after->pose;
  const double part = static_cast<double>(stamp - from_stamp) / static_cast<double>(after->stamp - from_stamp);
  return {std::lerp(from.x, to.x, part), std::lerp(from.y, to.y, part), 0,
          from.yaw + part * std::remainder(to.yaw - from.yaw, 2 * std::numbers::pi)};
}

void ScanWatch::pass_on(const PoseWatch& pose, Nanoseconds now, Controller& controller) {
  std::erase_if(poses_,
                [&](const TimedPose& one) { return one.stamp >= pose.stamp() || one.stamp < pose.stamp() - timeout_; });
  poses_.push_back({pose.stamp(), pose.pose()});
  if (!waiting_) waiting_ = topic_.take<StampedScan>();
  if (!waiting_) return;
  const Nanoseconds age = waiting_->stamp != 0 && pose.stamp() != 0 ? pose.stamp() - waiting_->stamp : 0;
  if (age < 0 && age >= -timeout_) return;

  const Pose laser = in_shared_frame(pose_at(waiting_->stamp), origin_);
  const Scan scan{{laser.x, laser.y},        laser.yaw,           waiting_->ranges,   waiting_->angle_min,
                  waiting_->angle_increment, waiting_->range_max, waiting_->range_min};
  if (std::abs(age) > timeout_) {
    fault_ = "are stamped too far from its pose; stamp both by one clock, and shorten any delay";
  } else if (!is_usable(scan) || !has_readings(scan)) {
    fault_ = "have no readings, or angles or limits that make no sense; check the laser and its driver";
  } else {
    controller.scan(scan);
    taken_at_ = now - age;
    fault_.clear();
  }
  waiting_.reset();
}

std::string ScanWatch::doubt(Nanoseconds now) const {
  if (taken_at_ && now - *taken_at_ <= timeout_) return {};
  return fault_.empty() ? "there is no fresh scan on " + topic_.name()
                        : fmt::format("the scans on {} {}", topic_.name(), fault_);
}

}  // namespace lento::ros2
