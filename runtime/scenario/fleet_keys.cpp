#include <cmath>
#include <numbers>

#include "runtime/scenario/scenario_keys.hpp"

namespace lento {
namespace {

Key<RobotSettings> limit_key(const char* name, double RobotSettings::*limit) {
  Key<RobotSettings> checked = key(name, limit);
  checked.read = [=](const Field& field, RobotSettings& robot) {
    if (field.read(robot.*limit); robot.*limit <= 0)
      field.refuse(fmt::format("{} is not positive", robot.*limit),
                   "give the robot's limit in meters, radians and seconds");
  };
  return checked;
}

Key<RobotSettings> facing_key() {
  Key<RobotSettings> checked = key("facing", &RobotSettings::facing);
  checked.read = [](const Field& field, RobotSettings& robot) {
    const auto degrees = field.as<double>();
    robot.facing = degrees;
    // The yaw of an origin is in radians, and stands right beside it.
    if (std::abs(degrees) < 2 * std::numbers::pi && degrees != std::round(degrees))
      field.notes().push_back(fmt::format("facing is in degrees, as turn is, and {} looks like radians", degrees));
  };
  return checked;
}

/// `inherited` is what a key that is left out stands for.
Keys<RobotSettings> robot_keys(const RobotSettings& inherited = {}) {
  return {key("base", &RobotSettings::base),
          limit_key("max_speed", &RobotSettings::max_speed),
          limit_key("max_turn_rate", &RobotSettings::max_turn_rate),
          limit_key("odometry_timeout", &RobotSettings::odometry_timeout),
          key("odom_topic", &RobotSettings::odom_topic),
          key("cmd_vel_topic", &RobotSettings::cmd_vel_topic),
          sparse(key("cmd_vel_type", &RobotSettings::cmd_vel_type), inherited),
          sparse(key("pose_topic", &RobotSettings::pose_topic), inherited),
          sparse(limit_key("max_jump", &RobotSettings::max_jump), inherited),
          sparse(key("cmd_vel_frame", &RobotSettings::cmd_vel_frame), inherited),
          sparse(key("hold", &RobotSettings::hold), inherited),
          sparse(key("reverse", &RobotSettings::reverse), inherited),
          sparse(facing_key(), inherited),
          sparse(body_key(&RobotSettings::body), inherited),
          section("origin", &RobotSettings::origin,
                  {key("x", &Pose::x), key("y", &Pose::y), key("z", &Pose::z), key("yaw", &Pose::yaw)}, Layout::line),
          sparse(key("scan_topic", &RobotSettings::scan_topic), inherited),
          sparse(section("scan_origin", &RobotSettings::scan_origin,
                         {key("x", &Pose::x), key("y", &Pose::y), key("yaw", &Pose::yaw)}, Layout::line),
                 inherited)};
}

void read_robots(const Field& robots, Fleet& fleet) {
  for (const Field& robot : robots.by_agent("{r1: {origin: {x: 1, y: 2}}}"))
    read_keys(robot, robot_keys(), fleet.robots[robot.yaml().key] = fleet.common);
}

Yaml robots_yaml(const Fleet& fleet) {
  std::string text;
  for (const auto& [name, robot] : fleet.robots)
    text += '\n' + yaml_line(json_text(name) + ':', write_keys(robot_keys(fleet.common), robot));
  return text;
}

}  // namespace

Key<Scenario> fleet_key() {
  Keys<Fleet> keys{key("topic_prefix", &Fleet::topic_prefix), sparse(key("frame", &Fleet::frame)),
                   sparse(key("supervised", &Fleet::supervised)), sparse(key("follow_topic", &Fleet::follow_topic)),
                   key("goal_speed", &Fleet::goal_speed)};
  for (const Key<RobotSettings>& common : robot_keys()) {
    if (common.name == "body") continue;  // That of all is at the top.
    keys.push_back({common.name, [=](const Field& field, Fleet& fleet) { common.read(field, fleet.common); },
                    [=](const Fleet& fleet) { return common.write(fleet.common); }});
  }
  keys.push_back({"robots", read_robots, robots_yaml});
  return {"ros2",
          [=](const Field& field, Scenario& to) {
            read_keys(field, keys, to.ros2 = {.common = {.body = to.body}, .given = true});
          },
          [=](const Scenario& from) { return from.ros2.given ? write_keys(keys, from.ros2) : Yaml(); }};
}

}  // namespace lento
