#pragma once

#include <span>
#include <string>
#include <vector>

namespace lento::ros2 {

struct Remap {
  std::string from;
  std::string to;
};

/// A command line taken apart as ROS 2 does: `--ros-args` begins its part, and `--` ends that.
struct RosArguments {
  /// Throws InputError for a remap that is malformed.
  explicit RosArguments(std::span<const std::string> words);

  std::vector<std::string> own;
  std::vector<Remap> remaps;         ///< Of whole topics, in absolute names. The first that fits counts.
  std::vector<std::string> ignored;  ///< All else, which takes rclcpp.
};

}  // namespace lento::ros2
