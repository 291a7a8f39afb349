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

ScanWatch::Mount ScanWatch::mount_of(std::string_view frame, std::string base, const TransformTree* tree) const {
  constexpr double level = 0.996;  // The cosine of 5°, at which a laser 0.2 m up meets the floor after 2 m.
  if (origin_) return {*origin_};
  frame = bare_frame(frame);
  const std::size_t name_at = frame.rfind('/') + 1;
  // REP-105 and REP-120 put these two straight above each other.
  const bool is_of_base = frame.substr(name_at) == "base_link" || frame.substr(name_at) == "base_footprint";
  if (base.empty()) base = fmt::format("{}base_link", frame.substr(0, name_at));
  const auto found = tree != nullptr ? tree->find(base, frame) : std::nullopt;
  if (!found && (is_of_base || frame == bare_frame(base))) return {};
  if (!found)
    return {.fault = fmt::format(
                "are in the frame {}, and nothing tells where that is on {}; {}, or give a scan_origin",
                in_quotes(frame), in_quotes(base),
                tree != nullptr ? "publish its transform on " + tree->name() + "_static" : "give a tf_topic")};
  const double upward = found->isometry(2, 2);
  return {pose_of(found->isometry), upward < 0,
          std::abs(upward) < level ? "come from a laser that is not level; mount it so" : ""};
}

void ScanWatch::pass_on(const PoseWatch& pose, const Placement& placement, Nanoseconds now, Controller& controller) {
  std::erase_if(poses_,
                [&](const TimedPose& one) { return one.stamp >= pose.stamp() || one.stamp < pose.stamp() - timeout_; });
  poses_.push_back({pose.stamp(), pose.pose()});
  if (!waiting_) waiting_ = topic_.take<StampedScan>();
  if (!waiting_) return;
  const double gaps = std::max(static_cast<double>(waiting_->ranges.size()) - 1, 1.0);
  const bool is_timed = std::abs(gaps * waiting_->time_increment) <= seconds_of(timeout_);
  const Nanoseconds sweep =
      is_timed && waiting_->stamp != 0 ? std::llround(gaps * waiting_->time_increment * one_second) : 0;
  const Nanoseconds age = waiting_->stamp != 0 && pose.stamp() != 0 ? pose.stamp() - waiting_->stamp : sweep;
  if (age < std::max<Nanoseconds>(sweep, 0) && age >= -timeout_ && pose.stamp() != 0) return;

  const Mount mount = mount_of(waiting_->frame, pose.base_frame(), placement.tree());
  const auto laser_at = [&](Nanoseconds stamp) {
    return in_shared_frame(placement.placed(pose_at(stamp)), mount.pose);
  };
  const Pose first = laser_at(waiting_->stamp);
  const Pose last = laser_at(waiting_->stamp + sweep);
  const double sense = mount.is_upside_down ? -1 : 1;
  const Scan scan{.position = {first.x, first.y},
                  .yaw = first.yaw,
                  .ranges = waiting_->ranges,
                  .angle_min = sense * waiting_->angle_min,
                  .angle_increment = sense * waiting_->angle_increment +
                                     std::remainder(last.yaw - first.yaw, 2 * std::numbers::pi) / gaps,
                  .range_max = waiting_->range_max,
                  .range_min = waiting_->range_min,
                  .drift = Flat(last.x - first.x, last.y - first.y) / gaps};
  if (std::abs(age) > timeout_) {
    fault_ = "are stamped too far from its pose; stamp both by one clock, and shorten any delay";
  } else if (!is_timed || waiting_->angle_increment == 0 || !is_usable(scan) || !has_readings(scan)) {
    fault_ = "have no readings, or angles, times or limits that make no sense; check the laser and its driver";
  } else if (fault_ = mount.fault; fault_.empty()) {
    controller.scan(scan);
    taken_at_ = now - std::max<Nanoseconds>(age, 0);
  }
  waiting_.reset();
}

std::string ScanWatch::doubt(Nanoseconds now) const {
  if (taken_at_ && now - *taken_at_ <= timeout_) return {};
  return fault_.empty() ? "there is no fresh scan on " + topic_.name()
                        : fmt::format("the scans on {} {}", topic_.name(), fault_);
}

}  // namespace lento::ros2
