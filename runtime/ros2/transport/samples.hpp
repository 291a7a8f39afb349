#pragma once

#include <span>

#include "runtime/ros2/transport/transport.hpp"

/// From ROS 2's messages to samples. Cyclone's structs and rclcpp's have the same fields, and differ in their
/// sequences, which `entries` turns into ranges.
namespace lento::ros2 {

[[nodiscard]] Nanoseconds stamp_of(const auto& header) { return header.stamp.sec * one_second + header.stamp.nanosec; }

[[nodiscard]] StampedPose stamped_pose(const auto& header, std::string child_frame, const auto& position,
                                       const auto& turn) {
  return {stamp_of(header),
          header.frame_id,
          std::move(child_frame),
          {position.x, position.y, position.z},
          {turn.x, turn.y, turn.z, turn.w}};
}

[[nodiscard]] auto entries(const auto& sequence) {
  if constexpr (std::ranges::range<decltype(sequence)>) {
    return std::span(sequence);
  } else {
    return std::span(sequence._buffer, sequence._length);
  }
}

[[nodiscard]] Sample sample_of(const auto& message) {
  if constexpr (requires { message.child_frame_id; }) {
    const auto& pose = message.pose.pose;
    return stamped_pose(message.header, message.child_frame_id, pose.position, pose.orientation);
  } else if constexpr (requires { message.pose; }) {
    return stamped_pose(message.header, "", message.pose.position, message.pose.orientation);
  } else if constexpr (requires { message.ranges; }) {
    const auto ranges = entries(message.ranges);
    return StampedScan{stamp_of(message.header), {ranges.begin(), ranges.end()},
                       message.angle_min,        message.angle_increment,
                       message.range_max,        message.range_min,
                       message.time_increment,   message.header.frame_id};
  } else if constexpr (requires { message.transforms; }) {
    Transforms transforms;
    for (const auto& one : entries(message.transforms))
      transforms.push_back(
          stamped_pose(one.header, one.child_frame_id, one.transform.translation, one.transform.rotation));
    return transforms;
  } else if constexpr (requires { message.status; }) {
    if (entries(message.status).empty()) return Diagnostic();
    const auto& status = entries(message.status).front();
    Diagnostic diagnostic{stamp_of(message.header), status.level, status.name, status.message, status.hardware_id};
    for (const auto& pair : entries(status.values)) diagnostic.values[pair.key] = pair.value;
    return diagnostic;
  } else if constexpr (requires { message.layout; }) {
    const auto bytes = std::as_bytes(entries(message.data));
    return Bytes(bytes.begin(), bytes.end());
  } else {
    return std::string(message.data);
  }
}

}  // namespace lento::ros2
