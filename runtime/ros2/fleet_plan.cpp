#include <algorithm>
#include <cmath>
#include <map>

#include <fmt/format.h>

#include "runtime/ros2/fleet_plan.hpp"
#include "runtime/scenario/checks.hpp"

namespace lento::ros2 {
namespace {

bool is_alphanumeric(char letter) {
  return is_digit(letter) || (letter >= 'a' && letter <= 'z') || (letter >= 'A' && letter <= 'Z');
}

bool is_token(std::string_view text) {
  return !text.empty() && !is_digit(text[0]) &&
         std::all_of(text.begin(), text.end(), [](char letter) { return is_alphanumeric(letter) || letter == '_'; });
}

bool is_topic(std::string_view topic) {
  constexpr std::size_t longest_topic = 247;
  if (topic.size() > longest_topic || !topic.starts_with('/')) return false;
  for (std::size_t end = 0; end != std::string_view::npos; topic.remove_prefix(std::min(end, topic.size()))) {
    end = topic.find('/', 1);
    if (!is_token(topic.substr(1, end - 1))) return false;
  }
  return true;
}

std::string filled_in(std::string pattern, const std::string& token) {
  constexpr std::string_view placeholder = "{robot}";
  for (std::size_t at = 0; (at = pattern.find(placeholder, at)) != std::string::npos;)
    pattern.replace(at, placeholder.size(), token);
  return pattern.starts_with('/') ? pattern : '/' + pattern;
}

Scenario made_live(Scenario scenario) {
  if (!scenario.faults.radio.is_perfect() || !scenario.faults.events.empty())
    scenario.notes.emplace_back("faults are for simulations, and are not played on robots");
  scenario.faults = {};
  scenario.timing = Timing::live;
  // Velocities are in meters a second, so the continuous model has to run in real time.
  if (scenario.dynamics == Dynamics::continuous && scenario.period) {
    scenario.step = scenario.period;
    scenario.places.by_path["step"] = scenario.places.of("period");
  }
  return scenario;
}

}  // namespace

std::string topic_token(std::string_view name) {
  if (is_token(name)) return std::string(name);
  std::string token = "robot_";
  for (const char letter : name)
    token +=
        is_alphanumeric(letter) ? std::string(1, letter) : fmt::format("x{:02x}", static_cast<unsigned char>(letter));
  return token;
}

FleetPlan::FleetPlan(Scenario scenario) : plan(make_plan(made_live(std::move(scenario)))) {
  const Checks checks(plan, plan.scenario.places);
  if (plan.dimension != 2 && plan.dimension != 3)
    checks.refuse("leaders.0.input", fmt::format("robots move in 2 or 3 axes, not {}", plan.dimension),
                  "give positions such as [1, 0]");
  if (plan.rules.selection == Selection::tempo)
    checks.refuse("selection", "tempo needs states that follow the model exactly, which measured ones do not",
                  "use probe or lag");
  if (plan.has_positions())
    checks.refuse(plan.scenario.range ? "network.range" : "spacing", "lento-ros2 does not keep it", "leave it out");
  std::map<std::string, AgentId> users;
  for (AgentId agent = 0; agent < plan.graph().agents(); ++agent) {
    const std::string& name = plan.network().names[agent];
    if (plan.dimension == 3 && plan.scenario.ros2.settings_of(name).base != Base::holonomic) {
      checks.refuse("ros2.base", in_quotes(name) + " has a differential drive, which cannot follow 3 axes",
                    "set base: holonomic, or use 2 axes");
    }
    const RobotTopics topics = topics_of(agent);
    for (const std::string& topic : {topics.odom, topics.cmd_vel, topics.message, topics.links}) {
      if (!is_topic(topic))
        checks.refuse("ros2", in_quotes(topic) + " is not a ROS 2 topic",
                      "use parts of letters, digits and _ that start with no digit, at most 247 letters in all");
      if (const auto [user, is_new] = users.emplace(topic, agent); !is_new) {
        checks.refuse("ros2",
                      fmt::format("agents {} and {} would both use the topic {}",
                                  in_quotes(plan.network().names[user->second]), in_quotes(name), topic),
                      "put {robot} in the topic, or rename an agent");
      }
    }
  }
}

std::string FleetPlan::shared_topic(std::string_view name) const {
  return fmt::format("{}/{}", filled_in(plan.scenario.ros2.topic_prefix, ""), name);
}

RobotTopics FleetPlan::topics_of(AgentId agent) const {
  const std::string& name = plan.network().names[agent];
  const RobotSettings& robot = plan.scenario.ros2.settings_of(name);
  const std::string token = topic_token(name);
  return {filled_in(robot.odom_topic, token), filled_in(robot.cmd_vel_topic, token), shared_topic(token + "/message"),
          shared_topic(token + "/links")};
}

std::int64_t FleetPlan::period_nanoseconds() const { return std::llround(plan.scenario.period.value_or(0) * 1e9); }

}  // namespace lento::ros2
