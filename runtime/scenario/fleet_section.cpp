#include <fmt/format.h>

#include "runtime/log/json_text.hpp"
#include "runtime/scenario/fleet_section.hpp"

namespace lento {
namespace {

void read_limit(const Field& robot, std::string_view key, double& limit) {
  const std::optional<Field> field = robot.optional(key);
  if (field) field->read(limit);
  if (field && limit <= 0)
    field->refuse(fmt::format("{} is not positive", limit), "give the robot's limit in meters, radians and seconds");
}

void read_robot_keys(const Field& field, RobotSettings& robot) {
  field.read_key("base", robot.base);
  read_limit(field, "max_speed", robot.max_speed);
  read_limit(field, "max_turn_rate", robot.max_turn_rate);
  read_limit(field, "odometry_timeout", robot.odometry_timeout);
  field.read_key("odom_topic", robot.odom_topic);
  field.read_key("cmd_vel_topic", robot.cmd_vel_topic);
  if (const auto origin = field.optional("origin")) {
    origin->allow_keys({"x", "y", "z", "yaw"});
    origin->read_key("x", robot.origin.x);
    origin->read_key("y", robot.origin.y);
    origin->read_key("z", robot.origin.z);
    origin->read_key("yaw", robot.origin.yaw);
  }
}

std::string robot_yaml(const RobotSettings& robot, std::string_view indent) {
  const Pose& origin = robot.origin;
  return fmt::format(
      "{0}base: {1}\n{0}max_speed: {2}\n{0}max_turn_rate: {3}\n{0}odometry_timeout: {4}\n{0}odom_topic: "
      "{5}\n{0}cmd_vel_topic: {6}\n{0}origin: {{x: {7}, y: {8}, z: {9}, yaw: {10}}}\n",
      indent, name_of(robot.base), robot.max_speed, robot.max_turn_rate, robot.odometry_timeout,
      json_text(robot.odom_topic), json_text(robot.cmd_vel_topic), origin.x, origin.y, origin.z, origin.yaw);
}

}  // namespace

Fleet read_fleet_section(const Field& section) {
  section.allow_keys({"base", "max_speed", "max_turn_rate", "odometry_timeout", "odom_topic", "cmd_vel_topic", "origin",
                      "topic_prefix", "robots"});
  Fleet fleet{.given = true};
  section.read_key("topic_prefix", fleet.topic_prefix);
  read_robot_keys(section, fleet.common);
  if (const auto robots = section.optional("robots")) {
    for (const Field& robot : robots->by_agent("{r1: {origin: {x: 1, y: 2}}}")) {
      robot.allow_keys(
          {"base", "max_speed", "max_turn_rate", "odometry_timeout", "odom_topic", "cmd_vel_topic", "origin"});
      read_robot_keys(robot, fleet.robots[robot.yaml().key] = fleet.common);
    }
  }
  return fleet;
}

std::string fleet_yaml(const Fleet& fleet) {
  if (!fleet.given) return "";
  std::string text = fmt::format("ros2:\n  topic_prefix: {}\n{}  robots:\n", json_text(fleet.topic_prefix),
                                 robot_yaml(fleet.common, "  "));
  for (const auto& [name, robot] : fleet.robots)
    text += fmt::format("    {}:\n{}", json_text(name), robot_yaml(robot, "      "));
  return text;
}

}  // namespace lento
