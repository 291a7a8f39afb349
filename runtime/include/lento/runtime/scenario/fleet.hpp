#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <string>

#include <lento/agents/choices.hpp>
#include <lento/runtime/network/choice.hpp>

namespace lento {

template <>
struct Choices<Base> {
  static constexpr std::array names{"differential", "holonomic"};
};

/// What a base takes on cmd_vel. `automatic` is whichever it subscribes to.
enum class VelocityType : std::uint8_t { automatic, twist, twist_stamped };

template <>
struct Choices<VelocityType> {
  static constexpr std::array names{"auto", "twist", "twist_stamped"};
};

/// The frame of a command: the robot's own, or the one that its pose is in.
enum class VelocityFrame : std::uint8_t { body, world };

template <>
struct Choices<VelocityFrame> {
  static constexpr std::array names{"body", "world"};
};

struct Pose {
  double x = 0;
  double y = 0;
  double z = 0;
  double yaw = 0;  ///< Radians, counterclockwise from the x axis.
};

struct RobotSettings {
  Base base = Base::differential;
  std::optional<double> max_speed{};  ///< m/s. See `top_speed`.
  double max_turn_rate = 1.5;         ///< rad/s
  double odometry_timeout = 0.5;      ///< Seconds without odometry after which the robot stops.
  std::optional<Pose> origin{};       ///< The pose of its odometry frame, in the frame that inputs and offsets share.
  std::string odom_topic = "/{robot}/odom";
  std::string cmd_vel_topic = "/{robot}/cmd_vel";
  VelocityType cmd_vel_type = VelocityType::automatic;
  std::string pose_topic{};    ///< Of poses in the shared frame, which then stand for `odom_topic` and `origin`.
  double max_jump = 0.5;       ///< Meters that a pose may move beyond what driving explains.
  std::optional<Body> body{};  ///< In place of the scenario's.
  VelocityFrame cmd_vel_frame = VelocityFrame::body;
  bool hold = false;                  ///< A robot that stands goes on sending zeros.
  bool reverse = true;                ///< A differential base may back up.
  std::optional<double> facing{};     ///< The heading at its place, in degrees from the formation's turn.
  std::string scan_topic{};           ///< Of a LaserScan.
  std::optional<Pose> scan_origin{};  ///< Of the laser, on the robot. It overrules tf.
  std::string
      tf_topic{};  ///< With the same name and `_static`, it places the odometry in place of `origin`, and the laser.
  bool accept_unknown_age = false;  ///< It drives on poses without stamps, or with those of another clock.

  [[nodiscard]] double top_speed() const { return max_speed.value_or(0.5); }
  [[nodiscard]] bool is_localized() const { return !tf_topic.empty() && pose_topic.empty(); }
};

/// A scenario's `ros2` section. The ROS 2 nodes use it, and a run with a body plays its bases.
struct Fleet {
  std::string topic_prefix = "/lento";  ///< Of Lento's own topics.
  RobotSettings common{};
  std::map<std::string, RobotSettings> robots{};  ///< In full, for those that differ.
  bool given = false;
  std::string frame{};                 ///< The name of the frame that all share.
  bool supervised = true;              ///< Robots stand until they are started, and while the supervisor is silent.
  std::string follow_topic{};          ///< Of a pose in the shared frame, which is then the leaders' input.
  std::optional<double> goal_speed{};  ///< At which the input takes the route to a goal.

  [[nodiscard]] const RobotSettings& settings_of(const std::string& agent) const {
    const auto found = robots.find(agent);
    return found != robots.end() ? found->second : common;
  }
};

}  // namespace lento
