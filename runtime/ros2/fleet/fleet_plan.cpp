#include <algorithm>
#include <cmath>
#include <map>

#include <fmt/format.h>

#include "agents/rules/rule.hpp"
#include "runtime/engine/run_settings.hpp"
#include "runtime/ros2/fleet/fleet_guards.hpp"
#include "runtime/ros2/fleet/fleet_plan.hpp"
#include "runtime/ros2/transport/drive.hpp"
#include "runtime/ros2/transport/transport.hpp"
#include "runtime/scenario/bodies.hpp"
#include "runtime/scenario/checks.hpp"
#include "runtime/scenario/links_in_range.hpp"
#include "runtime/scenario/surroundings.hpp"

namespace lento::ros2 {
namespace {

bool is_alphanumeric(char letter) {
  return is_digit(letter) || (letter >= 'a' && letter <= 'z') || (letter >= 'A' && letter <= 'Z');
}

bool is_token(std::string_view text) {
  return !text.empty() && !is_digit(text[0]) &&
         std::all_of(text.begin(), text.end(), [](char letter) { return is_alphanumeric(letter) || letter == '_'; });
}

std::string in_name_space(const std::string& topic, const std::string& name_space) {
  return topic.starts_with('/') ? topic : name_space + (name_space.ends_with('/') ? "" : "/") + topic;
}

std::string filled_in(std::string pattern, const std::string& token, const std::string& name_space) {
  constexpr std::string_view placeholder = "{robot}";
  for (std::size_t at = 0; (at = pattern.find(placeholder, at)) != std::string::npos;)
    pattern.replace(at, placeholder.size(), token);
  return in_name_space(pattern, name_space);
}

Scenario made_live(Scenario scenario) {
  require_guards(scenario);
  if (!scenario.faults.radio.is_perfect() || !scenario.faults.events.empty() || scenario.faults.noise != Noise() ||
      scenario.faults.quantum != 0)
    scenario.notes.emplace_back("faults are for simulations, and are not played on robots");
  scenario.faults = {};
  scenario.timing = Timing::live;
  // Velocities are in meters a second, so the continuous model has to run in real time.
  if ((scenario.dynamics == Dynamics::continuous || scenario.body) && scenario.period) {
    scenario.step = scenario.period;
    scenario.places.by_path["step"] = scenario.places.of("period");
  }
  return scenario;
}

/// Where each robot has a namespace, a relative `cmd_vel` is another topic for each.
enum class Relative : std::uint8_t { differs, is_shared };

void check_topics(const FleetPlan& fleet, Relative relative) {
  const Checks checks(fleet.plan, fleet.plan.scenario.places);
  const std::vector<std::string>& names = fleet.plan.network().names;
  std::map<std::string, AgentId> users;
  for (AgentId agent = 0; agent < names.size(); ++agent) {
    const RobotSettings& robot = fleet.robot(agent);
    const RobotTopics topics = fleet.topics_of(agent);
    const auto check_name = [&](const std::string& topic) {
      if (!is_topic(topic))
        checks.refuse("ros2", in_quotes(topic) + " is not a ROS 2 topic",
                      "use parts of letters, digits and _ that start with no digit, at most 247 letters in all");
    };
    const auto check = [&](const std::string& topic, const std::string& pattern) {
      check_name(topic);
      if (relative == Relative::differs && !pattern.starts_with('/')) return;
      const auto [user, is_new] = users.emplace(topic, agent);
      if (is_new || topic.starts_with(fleet.name_space + '/')) return;
      checks.refuse("ros2",
                    fmt::format("agents {} and {} would both use the topic {}", in_quotes(names[user->second]),
                                in_quotes(names[agent]), topic),
                    "put {robot} in the topic, or rename an agent");
    };
    check(topics.pose, robot.pose_topic.empty() ? robot.odom_topic : robot.pose_topic);
    check(topics.cmd_vel, robot.cmd_vel_topic);
    check(topics.message, topics.message);
    check(topics.links, topics.links);
    if (!topics.scan.empty()) check(topics.scan, robot.scan_topic);
    if (!topics.news.empty()) check(topics.news, topics.news);
    if (!topics.tf.empty()) check_name(topics.tf + "_static");  // Robots may share it, with frames of their own.
  }
}

void check_laser(const FleetPlan& fleet, const Checks& checks, AgentId agent) {
  const Scenario& scenario = fleet.plan.scenario;
  const bool has_laser = !fleet.robot(agent).scan_topic.empty();
  if (has_laser && !(scenario.body && scenario.spacing))
    checks.refuse("ros2.scan_topic", "it needs a body and a spacing",
                  "add them; docs/calibration.md tells how to measure a body");
  if (!has_laser && !std::ranges::all_of(scenario.obstacles, &Barrier::mapped))
    checks.refuse("obstacles",
                  in_quotes(fleet.plan.network().names[agent]) + " has no laser to see those that are not mapped",
                  "give it a ros2.scan_topic, or leave mapped: false out");
}

}  // namespace

bool is_topic(std::string_view topic) {
  constexpr std::size_t longest_topic = 247;
  if (topic.size() > longest_topic || !topic.starts_with('/')) return false;
  for (std::size_t end = 0; end != std::string_view::npos; topic.remove_prefix(std::min(end, topic.size()))) {
    end = topic.find('/', 1);
    if (!is_token(topic.substr(1, end - 1))) return false;
  }
  return true;
}

std::string topic_under(const std::string& prefix, std::string_view name, const std::string& name_space) {
  return fmt::format("{}/{}", filled_in(prefix, "", name_space), name);
}

std::string topic_token(std::string_view name) {
  if (is_token(name)) return std::string(name);
  std::string token = "robot_";
  for (const char letter : name)
    token +=
        is_alphanumeric(letter) ? std::string(1, letter) : fmt::format("x{:02x}", static_cast<unsigned char>(letter));
  return token;
}

FleetPlan::FleetPlan(Scenario scenario, std::string node_name_space)
    : plan(make_plan(made_live(std::move(scenario)))),
      name_space(std::move(node_name_space)),
      shared_frame(bare_frame(plan.scenario.ros2.frame)) {
  constexpr double finest_tolerance = 1e-3;  // No base stops that exactly.
  const Checks checks(plan, plan.scenario.places);
  require_runnable(plan);
  if (plan.scenario.plant) checks.refuse("plant", "robots have their own dynamics", "give them a body in its place");
  if (!plan.scenario.schedule.entries.empty())
    checks.refuse("network.schedule", "it is for simulations, and is not played on robots", "give links, or a range");
  if (plan.rules.timeout < least_heartbeats * plan.heartbeat_steps)
    checks.refuse("timeout",
                  fmt::format("{} is under {} times send.every, so a quiet robot could pass for a lost one",
                              plan.time_of(plan.rules.timeout), least_heartbeats),
                  "leave it out, or shorten send.every");
  if (plan.dimension != 2 && plan.dimension != 3)
    checks.refuse("leaders.0.input", fmt::format("robots move in 2 or 3 axes, not {}", plan.dimension),
                  "give positions such as [1, 0]");
  if (rule_of(plan.rules.selection).needs_exact_speeds)
    checks.refuse("selection",
                  fmt::format("{} needs states that follow the model exactly, which measured ones do not",
                              name_of(plan.rules.selection)),
                  "use probe or lag");
  for (AgentId agent = 0; agent < plan.graph().agents(); ++agent) {
    if (plan.dimension == 3 && robot(agent).base != Base::holonomic) {
      checks.refuse("ros2.base",
                    in_quotes(plan.network().names[agent]) + " has a differential drive, which cannot follow 3 axes",
                    "set base: holonomic, or use 2 axes");
    }
    const double rest_radius = std::max(plan.tolerance, plan.scenario.body ? body_of(plan, agent).pose_error : 0);
    if (robot(agent).facing && rest_radius < finest_tolerance)
      checks.refuse("tolerance",
                    fmt::format("a robot turns to its facing once it is within {} m of its place, which it never is",
                                rest_radius),
                    "set one such as tolerance: 0.05");
    check_laser(*this, checks, agent);
    if (shared_frame.empty() && !(robot(agent).pose_topic + robot(agent).tf_topic).empty())
      shared_frame = default_frame;
  }
  if (plan.scenario.ros2.goal_speed) checks.positive("ros2.goal_speed", *plan.scenario.ros2.goal_speed);
  if (follows_a_pose()) {
    if (!is_topic(followed_topic()))
      checks.refuse("ros2.follow_topic", in_quotes(plan.scenario.ros2.follow_topic) + " is not a ROS 2 topic",
                    "name one topic for the whole fleet, such as /cart/pose");
    if (std::ranges::any_of(plan.phases, [](const PlannedPhase& phase) { return !phase.path.empty(); }))
      plan.scenario.notes.emplace_back("on robots the input follows ros2.follow_topic, and not the path");
  }
  check_topics(*this, Relative::differs);
  // Robots start where they are, not where a simulation would.
  std::erase_if(plan.scenario.notes, [](const std::string& note) { return note.starts_with(strays_note); });
}

void FleetPlan::require_own_topics() const { check_topics(*this, Relative::is_shared); }

std::string FleetPlan::shared_topic(std::string_view name) const {
  return topic_under(plan.scenario.ros2.topic_prefix, name, name_space);
}

std::string FleetPlan::followed_topic() const { return in_name_space(plan.scenario.ros2.follow_topic, name_space); }

RobotTopics FleetPlan::topics_of(AgentId agent) const {
  const RobotSettings& settings = robot(agent);
  const std::string token = topic_token(plan.network().names[agent]);
  return {filled_in(settings.pose_topic.empty() ? settings.odom_topic : settings.pose_topic, token, name_space),
          filled_in(settings.cmd_vel_topic, token, name_space),
          shared_topic(token + "/message"),
          shared_topic(token + "/links"),
          settings.scan_topic.empty() ? "" : filled_in(settings.scan_topic, token, name_space),
          plan.scenario.send ? shared_topic(token + "/news") : "",
          settings.tf_topic.empty() ? "" : filled_in(settings.tf_topic, token, name_space)};
}

double FleetPlan::speed_limit(AgentId agent) const {
  return std::min(robot(agent).top_speed(), plan.scenario.max_speed.value_or(HUGE_VAL));
}

std::int64_t FleetPlan::delay_nanoseconds(AgentId agent) const {
  return plan.scenario.body ? std::llround(body_of(plan, agent).delay * one_second) : 0;
}

ControllerOptions FleetPlan::controller_options(AgentId agent, const Vector& position,
                                                const PlannedPhase& phase) const {
  const Scenario& scenario = plan.scenario;
  const RobotSettings& settings = robot(agent);
  const std::chrono::nanoseconds period(period_nanoseconds());
  const std::chrono::duration<double> pose_age(std::min(settings.odometry_timeout, seconds_of(latest_time)));
  ControllerOptions options{.id = sender_id_of(agent),
                            .state = position,
                            .offset = plan.offsets_of(phase).col(agent),
                            .period = period,
                            .timeout = plan.rules.timeout * period,
                            .rules = plan.rules,
                            .range = scenario.range.value_or(0),
                            .max_speed = scenario.max_speed.value_or(0),
                            .spacing = scenario.spacing.value_or(0),
                            .most_neighbors = plan.graph().agents(),
                            .own = scenario.own,
                            .body = scenario.body ? std::optional(body_of(plan, agent)) : std::nullopt,
                            .vertical_spacing = scenario.vertical_spacing.value_or(0),
                            .obstacles = obstacles_of(scenario, Known::mapped),
                            .arena = arena_of(scenario),
                            .base = settings.base,
                            .max_turn_rate = settings.max_turn_rate,
                            .reverse = settings.reverse,
                            .tolerance = plan.tolerance,
                            .facing = facing_of(settings),
                            .base_speed = settings.top_speed(),
                            .max_pose_age = std::chrono::ceil<std::chrono::nanoseconds>(pose_age),
                            .turn = phase.turn_at(0) * radians_per_degree,
                            .hears_everyone = true,
                            .neighbor_timeout = plan.blind_steps * period,
                            .map = scenario.map,
                            .send_every = plan.heartbeat_steps * period,
                            .send_within = scenario.send.value_or(Send()).within};
  for (const AgentId source : possible_sources(agent))
    options.sources.push_back({sender_id_of(source), weight_of(plan, source, agent)});
  // With a range and no sources, a Controller would take anyone for one. So it gets one that never speaks.
  if (scenario.range && options.sources.empty()) options.sources.push_back({~options.id});
  return options;
}

std::string FleetPlan::name_of_sender(SenderId id) const {
  const auto found = std::ranges::find(plan.network().names, id, sender_id);
  return found != plan.network().names.end() ? *found : "";
}

std::vector<AgentId> FleetPlan::possible_sources(AgentId agent) const {
  std::vector<AgentId> sources;
  for (AgentId source = 0; source < plan.graph().agents(); ++source) {
    if (weight_of(plan, source, agent) != 0) sources.push_back(source);
  }
  return sources;
}

std::string FleetPlan::first_links(AgentId agent) const {
  std::string links(possible_sources(agent).size(), plan.scenario.range ? link_absent : link_kept);
  return links;
}

std::optional<Message> FleetPlan::message_from(AgentId agent, std::span<const std::byte> bytes) const {
  SenderId sender = 0;
  Message message;
  const bool fits = decode(bytes, sender, message) == Verdict::accepted && sender == sender_id_of(agent) &&
                    message.state.size() == plan.dimension && (message.position.size() > 0) == plan.has_positions() &&
                    message.body.has_value() == plan.scenario.body.has_value() && message.header.sent_at >= 0 &&
                    message.header.sent_at <= latest_time;
  return fits ? std::optional(message) : std::nullopt;
}

void FleetPlan::require_shared_frame(const std::string& origin, std::string_view frame) const {
  frame = bare_frame(frame);
  if (frame.empty() || frame == shared_frame) return;
  if (!shared_frame.empty())
    throw InputError({origin}, fmt::format("the goal is in the frame {}", in_quotes(frame)),
                     fmt::format("give it in {}", in_quotes(shared_frame)));
  const std::string_view last = frame.substr(frame.rfind('/') + 1);
  bool is_own = last.starts_with("base_");
  for (AgentId agent = 0; agent < plan.graph().agents(); ++agent) {
    const Pose start = robot(agent).origin.value_or(Pose{});
    const std::string token = topic_token(plan.network().names[agent]);
    is_own = is_own || frame.starts_with(token + '/') || frame.starts_with(token + '_') ||
             (last == "odom" && (!position_of(start).isZero(0) || start.yaw != 0));
  }
  if (is_own)
    throw InputError({origin}, fmt::format("the goal is in {}, which is a robot's own frame", in_quotes(frame)),
                     "give it in the frame that all share, and name that in ros2.frame");
}

std::int64_t FleetPlan::period_nanoseconds() const { return std::llround(plan.scenario.period.value_or(0) * 1e9); }

}  // namespace lento::ros2
