#include <numbers>

#include <fmt/format.h>

#include "runtime/ros2/fleet/fleet_guards.hpp"

namespace lento::ros2 {
namespace {

[[noreturn]] void refuse(const Scenario& scenario, const std::string& key, std::string_view problem,
                         std::string_view remedy) {
  throw InputError(scenario.places.of(key), fmt::format("{}: {}", key, problem), remedy);
}

/// A yaw is in radians and `facing` in degrees, and the two stand side by side.
void require_right_angles(const Scenario& scenario, const RobotSettings& robot, const std::string& key) {
  constexpr double full_turn = 2 * std::numbers::pi;
  for (const auto& [name, pose] :
       {std::pair(".origin.yaw", robot.origin), std::pair(".scan_origin.yaw", robot.scan_origin)}) {
    if (pose && std::abs(pose->yaw) > full_turn)
      refuse(scenario, key + name, fmt::format("{} is more than a full turn in radians", pose->yaw),
             fmt::format("if it is in degrees, write {:.4f}", pose->yaw * full_turn / 360));
  }
  if (robot.facing && std::abs(*robot.facing) < full_turn && *robot.facing != std::round(*robot.facing))
    refuse(scenario, key + ".facing", fmt::format("{} looks like radians", *robot.facing),
           "give it in whole degrees, such as 90");
}

}  // namespace

void require_guards(const Scenario& scenario) {
  if (!scenario.spacing)
    refuse(scenario, "spacing", "robots need one to keep apart",
           "add their diameter, as in spacing: 0.4, with a body; or spacing: 0 if they may collide");
  if (scenario.spacing > 0 && !scenario.body)
    refuse(scenario, "body", "robots cannot keep a spacing without knowing how they brake",
           "measure one with --agent NAME --calibrate, and add what that prints");
  require_right_angles(scenario, scenario.ros2.common, "ros2");
  for (const std::string& name : scenario.network.names) {
    const RobotSettings& robot = scenario.ros2.settings_of(name);
    if (!scenario.max_speed && !robot.max_speed)
      refuse(scenario, "ros2.max_speed", in_quotes(name) + " has no speed limit",
             "add its top speed in m/s, as in ros2: {max_speed: 0.22}");
    if (!robot.origin && robot.pose_topic.empty() && robot.tf_topic.empty())
      refuse(scenario, "ros2", fmt::format("nothing tells where {} is", in_quotes(name)),
             "give it a tf_topic if it has a localizer, a pose_topic if it is tracked, or the origin of its odometry");
    require_right_angles(scenario, robot, "ros2.robots." + name);
  }
}

}  // namespace lento::ros2
