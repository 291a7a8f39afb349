#pragma once

#include <string>
#include <vector>

#include <lento/runtime/network/graph.hpp>

namespace lento::ros2 {

/// Why a robot's node stands. docs/ros2-safety.md tells what ends each.
enum class Cause : std::uint8_t {
  listening,
  pose,
  slow_commands,
  same_point,
  stopped,
  no_supervisor,
  alone,
  late_messages,
  missing_robots,
  no_place,
  followed_pose,
  scan,
  controller,  ///< The Controller has a reason of its own.
};

struct Doubt {
  Cause cause;
  std::string text;               ///< For a person, with the remedy. Nothing else may depend on it.
  std::vector<AgentId> robots{};  ///< Those that are missing.
};

}  // namespace lento::ros2
