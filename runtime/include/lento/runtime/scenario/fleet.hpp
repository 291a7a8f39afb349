#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <string>

#include <lento/runtime/network/choice.hpp>

namespace lento {

enum class Base : std::uint8_t { differential, holonomic };

template <>
struct Choices<Base> {
  static constexpr std::array names{"differential", "holonomic"};
};

struct Pose {
  double x = 0;
  double y = 0;
  double z = 0;
  double yaw = 0;  ///< Radians, counterclockwise from the x axis.
};

struct RobotSettings {
  Base base = Base::differential;
  double max_speed = 0.5;         ///< m/s
  double max_turn_rate = 1.5;     ///< rad/s
  double odometry_timeout = 0.5;  ///< Seconds without odometry after which the robot stops.
  Pose origin{};                  ///< Of its odometry frame, in the frame that inputs and offsets share.
  std::string odom_topic = "/{robot}/odom";
  std::string cmd_vel_topic = "/{robot}/cmd_vel";
};

/// A scenario's `ros2` section. Only `lento-ros2` uses it.
struct Fleet {
  std::string topic_prefix = "/lento";  ///< Of Lento's own topics.
  RobotSettings common{};
  std::map<std::string, RobotSettings> robots{};  ///< In full, for those that differ.
  bool given = false;

  [[nodiscard]] const RobotSettings& settings_of(const std::string& agent) const {
    const auto found = robots.find(agent);
    return found != robots.end() ? found->second : common;
  }
};

}  // namespace lento
