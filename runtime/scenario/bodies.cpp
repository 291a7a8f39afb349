#include <cmath>

#include <fmt/format.h>

#include "agents/motion/geometry.hpp"
#include "runtime/scenario/bodies.hpp"

namespace lento {
namespace {

void check_body(const Plan& plan, const Checks& checks, const Body& body, const std::string& key) {
  if (body.max_acceleration != Body().max_acceleration)
    checks.positive(key + ".max_acceleration", body.max_acceleration);
  checks.not_negative(key + ".pose_error", body.pose_error);
  checks.not_negative(key + ".delay", body.delay);
  checks.not_negative(key + ".sight", body.sight);
  if (body.delay > longest_delay_steps * plan.rules.step)
    checks.refuse(key + ".delay", fmt::format("{} s is more than {} steps", body.delay, longest_delay_steps),
                  "give it in seconds, or raise step");
}

void check_base(const Checks& checks, const RobotSettings& robot, const std::string& key) {
  if (robot.base == Base::differential && robot.cmd_vel_frame == VelocityFrame::world)
    checks.refuse(key + ".cmd_vel_frame", "a differential drive cannot take a velocity in the world's frame",
                  "set base: holonomic, or cmd_vel_frame: body");
  if (robot.base == Base::holonomic && !robot.reverse)
    checks.refuse(key + ".reverse", "a holonomic base is sent any way, also backward",
                  "set base: differential, or reverse: true");
  const Pose mount = robot.scan_origin.value_or(Pose{});
  for (const double number : {mount.x, mount.y, mount.yaw})
    static_cast<void>(checks.value(key + ".scan_origin", {number}));
  if (robot.facing) static_cast<void>(checks.value(key + ".facing", {*robot.facing}));
}

void check_nearest_places(const Plan& plan, const Checks& checks) {
  constexpr AgentId most_agents = 4000;  // The time grows with up to their cube.
  require_body(plan, checks, "places");
  if (plan.graph().agents() > most_agents)
    checks.refuse("places", fmt::format("nearest is for up to {} agents, not {}", most_agents, plan.graph().agents()),
                  "use named, and give each an offset near its start");
  const auto is_negative = [](const Link& link) { return link.weight < 0; };
  if (std::any_of(plan.graph().links().begin(), plan.graph().links().end(), is_negative))
    checks.refuse("places", "nearest needs one formation, but negative weights make two camps", "use named");
}

}  // namespace

void require_body(const Plan& plan, const Checks& checks, const std::string& key) {
  if (!plan.scenario.body)
    checks.refuse(key, "this needs a body, whose estimate of the formation is apart from its position",
                  "add one such as body: {max_acceleration: 1}, and a max_speed");
}

const Body& body_of(const Plan& plan, AgentId agent) {
  const auto robot = plan.scenario.ros2.robots.find(plan.network().names[agent]);
  const bool has_its_own = robot != plan.scenario.ros2.robots.end() && robot->second.body;
  return has_its_own ? *robot->second.body : plan.scenario.body.value();
}

std::optional<double> facing_of(const RobotSettings& robot) {
  return robot.facing ? std::optional(*robot.facing * radians_per_degree) : std::nullopt;
}

void take_speed_of_robots(Scenario& scenario) {
  if (scenario.max_speed || !scenario.body) return;
  std::optional<double> fastest;
  for (const std::string& name : scenario.network.names) {
    const std::optional<double>& speed = scenario.ros2.settings_of(name).max_speed;
    if (!speed) return;
    fastest = std::max(fastest, speed);
  }
  scenario.max_speed = fastest;
}

Abilities abilities_of(const Plan& plan, AgentId agent) {
  const Scenario& scenario = plan.scenario;
  Abilities abilities =
      Abilities::of(scenario.body ? body_of(plan, agent) : Body{}, scenario.max_speed.value_or(0), plan.step_length());
  // A run without a range or a spacing keeps its states in every release, and 1.1 steered it as if at 20 Hz.
  if (!scenario.range && !scenario.spacing) abilities.steps_in_second = Abilities().steps_in_second;
  if (!scenario.body || !scenario.ros2.given) return abilities;
  const RobotSettings& robot = scenario.ros2.settings_of(plan.network().names[agent]);
  abilities.add({robot.base, robot.top_speed(), robot.max_turn_rate, robot.reverse, facing_of(robot)},
                plan.step_length());
  return abilities;
}

void check_bodies(const Plan& plan, const Checks& checks) {
  const Scenario& scenario = plan.scenario;
  if (scenario.ros2.robots.size() < plan.graph().agents()) check_base(checks, scenario.ros2.common, "ros2");
  for (const auto& [name, robot] : scenario.ros2.robots) {
    check_base(checks, robot, "ros2.robots." + name);
    if (!robot.body) continue;
    const std::string key = "ros2.robots." + name + ".body";
    if (!scenario.body)
      checks.refuse(key, "either all agents have a body or none has",
                    "add the body of the others at the top, as in body: {}");
    if (robot.body != scenario.body) check_body(plan, checks, *robot.body, key);
  }
  if (scenario.place_choice == PlaceChoice::nearest) check_nearest_places(plan, checks);
  if (!scenario.body) return;
  check_body(plan, checks, *scenario.body, "body");
  if (!scenario.max_speed) checks.refuse("body", "a body needs a speed limit", "add one such as max_speed: 0.5");
  for (AgentId agent = 0; plan.dimension == 3 && agent < plan.graph().agents(); ++agent) {
    if (abilities_of(plan, agent).has_wheels)
      checks.refuse("ros2.base",
                    in_quotes(plan.network().names[agent]) + " has a differential drive, which cannot follow 3 axes",
                    "set base: holonomic, or use 2 axes");
  }
}

double pose_error_of(const Plan& plan) {
  double greatest = 0;
  for (AgentId agent = 0; plan.scenario.body && agent < plan.graph().agents(); ++agent)
    greatest = std::max(greatest, body_of(plan, agent).pose_error);
  return greatest;
}

}  // namespace lento
