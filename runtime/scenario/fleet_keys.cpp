#include <cmath>
#include <numbers>

#include "runtime/scenario/scenario_keys.hpp"

namespace lento {
namespace {

template <class Limit>
Key<RobotSettings> limit_key(const char* name, Limit RobotSettings::*limit) {
  Key<RobotSettings> checked = key(name, limit);
  checked.read = [=](const Field& field, RobotSettings& robot) {
    const auto value = field.as<double>();
    if (value <= 0)
      field.refuse(fmt::format("{} is not positive", value), "give the robot's limit in meters, radians and seconds");
    robot.*limit = value;
  };
  return checked;
}

Key<RobotSettings> max_speed_key() {
  return {"max_speed", limit_key("max_speed", &RobotSettings::max_speed).read,
          [](const RobotSettings& robot) { return yaml_of(robot.top_speed()); }};
}

/// A robot's own pose changes only the parts that it gives of the common one.
Key<RobotSettings> pose_key(const char* name, std::optional<Pose> RobotSettings::*pose, const Keys<Pose>& keys) {
  Key<RobotSettings> merging = optional_section(name, pose, keys);
  merging.read = [=](const Field& field, RobotSettings& robot) {
    read_keys(field, keys, (robot.*pose).emplace((robot.*pose).value_or(Pose{})));
  };
  return merging;
}

Key<RobotSettings> origin_key() {
  Key<RobotSettings> resolved =
      pose_key("origin", &RobotSettings::origin,
               {key("x", &Pose::x), key("y", &Pose::y), key("z", &Pose::z), key("yaw", &Pose::yaw)});
  resolved.write = [write = resolved.write](const RobotSettings& robot) {
    return write(robot.origin || robot.is_localized() ? robot : RobotSettings{.origin = Pose{}});
  };
  return resolved;
}

/// `inherited` is what a key that is left out stands for.
Keys<RobotSettings> robot_keys(const RobotSettings& inherited = {}) {
  return {key("base", &RobotSettings::base),
          max_speed_key(),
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
          sparse(key("facing", &RobotSettings::facing), inherited),
          sparse(body_key(&RobotSettings::body), inherited),
          origin_key(),
          sparse(key("scan_topic", &RobotSettings::scan_topic), inherited),
          sparse(pose_key("scan_origin", &RobotSettings::scan_origin,
                          {key("x", &Pose::x), key("y", &Pose::y), key("yaw", &Pose::yaw)}),
                 inherited),
          sparse(key("tf_topic", &RobotSettings::tf_topic), inherited),
          sparse(key("accept_unknown_age", &RobotSettings::accept_unknown_age), inherited)};
}

void read_robots(const Field& robots, Fleet& fleet) {
  for (const Field& robot : robots.by_agent("{r1: {origin: {x: 1, y: 2}}}"))
    read_keys(robot, robot_keys(), fleet.robots[robot.yaml().key] = fleet.common);
}

/// A robot with a localizer would inherit a common origin of zero, and be taken to start there.
bool leaves_origin_open(const Fleet& fleet) {
  return !fleet.common.origin &&
         std::ranges::any_of(fleet.robots, [](const auto& robot) { return robot.second.is_localized(); });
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
                    [=](const Fleet& fleet) {
                      return common.name == "origin" && leaves_origin_open(fleet) ? Yaml() : common.write(fleet.common);
                    }});
  }
  keys.push_back({"robots", read_robots, robots_yaml});
  return {"ros2",
          [=](const Field& field, Scenario& to) {
            read_keys(field, keys, to.ros2 = {.common = {.body = to.body}, .given = true});
          },
          [=](const Scenario& from) { return from.ros2.given ? write_keys(keys, from.ros2) : Yaml(); }};
}

}  // namespace lento
