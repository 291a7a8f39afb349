#include <numbers>

#include <fmt/format.h>

#include "runtime/ros2/robot/calibration_node.hpp"
#include <lento/runtime/log/output.hpp>

namespace lento::ros2 {
namespace {

constexpr double step_seconds = 2.5;
constexpr double rest_seconds = 3;
constexpr double slow_part = 0.25;
constexpr double aside_meters = 0.5;
constexpr Nanoseconds time_to_object = 5 * one_second;
constexpr const char* calibrating = "it is being calibrated";

double within_half_turn(double angle) { return std::remainder(angle, 2 * std::numbers::pi); }

}  // namespace

Scenario for_calibration(const Scenario& scenario) {
  constexpr double longest_period = 0.05;  // The steps need fine samples.
  Scenario plain{
      .network = scenario.network,
      .leaders = {{.agents = scenario.network.names, .input = {0, 0}}},
      .dynamics = Dynamics::continuous,
      .step = std::min(scenario.period.value_or(scenario.step.value_or(longest_period)), longest_period),
      .selection = Selection::none,
      .ros2 = {.topic_prefix = scenario.ros2.topic_prefix, .frame = scenario.ros2.frame, .supervised = false}};
  plain.places = scenario.places;
  plain.range = scenario.range;
  plain.max_speed = scenario.max_speed;
  plain.spacing = 0;
  for (const std::string& name : scenario.network.names) {
    RobotSettings& robot = plain.ros2.robots[name] = scenario.ros2.settings_of(name);
    robot.origin = Pose{.x = static_cast<double>(plain.ros2.robots.size())};  // Each is measured in its own frame.
    robot.scan_topic = robot.tf_topic = "";
    robot.body.reset();
    robot.facing.reset();
  }
  return plain;
}

CalibrationNode::CalibrationNode(const FleetPlan& fleet, AgentId agent, Transport& transport, const Notify& notify)
    : name_(fleet.plan.network().names[agent]),
      robot_(fleet.robot(agent)),
      transport_(transport),
      notify_(notify),
      pose_(fleet, agent, transport),
      velocity_(fleet, agent, transport, notify),
      latch_(fleet, transport, notify),
      status_(fleet, transport),
      others_(status_topic(transport, fleet.shared_topic("status"), Direction::read)),
      speed_(fleet.speed_limit(agent)),
      stages_{{rest_seconds}},
      announced_at_(transport.steady()),
      recording_{{pose_.topic().name()}, {}} {
  constexpr double braking_seconds = 1;
  std::vector<Twist> steps{{.forward = speed_}, {.forward = slow_part * speed_}};
  if (robot_.base == Base::differential) {
    steps.insert(steps.end(), {{.turn = robot_.max_turn_rate}, {.turn = -slow_part * robot_.max_turn_rate}});
    recording_.turn.emplace();
  }
  for (const Twist& step : steps) {
    stages_.push_back({stages_.back().ends_at + step_seconds, step});
    stages_.push_back({stages_.back().ends_at + rest_seconds});
  }
  floor_ = std::ceil(10 * speed_ * ((1 + slow_part) * step_seconds + braking_seconds)) / 10 + aside_meters;
  notify_(
      Level::warning,
      fmt::format(
          "in {} s, {} drives at up to {} m/s and avoids nothing. Beyond its own size, it needs {:.1f} m of free floor "
          "ahead, and {} m to each side and behind. Ctrl-C or --stop ends that",
          time_to_object / one_second, in_quotes(name_), speed_, floor_, aside_meters));
}

void CalibrationNode::require_the_base_alone() {
  latch_.listen();
  if (latch_.is_stopped())
    throw RunError("the fleet is stopped, so the calibration ends; end the fleet's nodes, and begin again");
  while (const auto diagnostic = others_.take<Diagnostic>()) {
    const std::optional<NodeStatus> other = status_in(*diagnostic);
    if (other && other->robot == name_ && other->message != calibrating)
      throw RunError(fmt::format("another node drives {}; end it, and begin again", in_quotes(name_)));
  }
}

void CalibrationNode::record(double time, const Pose& pose, const Twist& twist) {
  recording_.drive.samples.push_back({time, twist.forward, pose.x});
  if (!recording_.turn) return;
  const double before = recording_.turn->samples.empty() ? 0 : recording_.turn->samples.back().position;
  recording_.turn->samples.push_back({time, twist.turn, before + within_half_turn(pose.yaw - before)});
}

// Forward only, since many bases do not reverse.
std::optional<Twist> CalibrationNode::way_back(const Pose& pose) {
  constexpr double near_meters = 0.08;
  constexpr double near_radians = 0.1;
  constexpr double least_turn_rate = 0.2;
  const auto turning_by = [&](double angle) {
    return std::clamp(angle, -robot_.max_turn_rate / 2, robot_.max_turn_rate / 2);
  };
  const Pose way = in_shared_frame({.yaw = -pose.yaw}, {-pose.x, -pose.y, -pose.z});
  const bool has_wheels = robot_.base == Base::differential;
  const double distance = std::hypot(way.x, way.y, has_wheels ? 0 : way.z);
  is_at_start_ = is_at_start_ || distance < near_meters;
  if (is_at_start_) {
    if (!has_wheels || std::abs(pose.yaw) < near_radians) return std::nullopt;
    return Twist{.turn = turning_by(-std::copysign(std::max(std::abs(pose.yaw), least_turn_rate), pose.yaw))};
  }
  const double speed = std::min(speed_ / 2, distance);
  if (!has_wheels) return Twist{speed * way.x / distance, speed * way.y / distance, speed * way.z / distance};
  const double bearing = std::atan2(way.y, way.x);
  return Twist{.forward = std::abs(bearing) < 3 * near_radians ? speed : 0, .turn = turning_by(bearing)};
}

std::optional<Twist> CalibrationNode::steer(Nanoseconds now) {
  constexpr double seconds_to_return = 60;
  const std::string doubt = pose_.doubt(now);
  if (!began_at_) {
    if (now - announced_at_ < (doubt.empty() ? 1 : 2) * time_to_object) return Twist{};
    began_at_ = now;
    start_ = pose_.pose();
  }
  if (!doubt.empty()) throw RunError("the calibration ends: " + doubt);
  const Pose& own = pose_.pose();
  Pose pose = in_shared_frame({.yaw = -start_.yaw}, {own.x - start_.x, own.y - start_.y, own.z - start_.z});
  pose.yaw = within_half_turn(own.yaw - start_.yaw);
  if (pose.x > floor_ || pose.x < -aside_meters || std::abs(pose.y) > aside_meters)
    throw RunError(
        "the calibration ends, since the robot leaves the floor that it asked for; check its pose's frame and its "
        "motors");

  const double time = seconds_of(now - *began_at_);
  const auto stage = std::ranges::upper_bound(stages_, time, {}, &Stage::ends_at);
  if (stage != stages_.end()) {
    record(time, pose, stage->twist);
    return stage->twist;
  }
  if (time < stages_.back().ends_at + seconds_to_return) return way_back(pose);
  notify_(Level::warning, "it has not found its way back, and stays where it is");
  return std::nullopt;
}

bool CalibrationNode::cycle(std::int64_t /*tick*/) {
  if (was_halted_) throw RunError("the calibration ends, since the node was held up; begin again");
  const Nanoseconds now = transport_.steady();
  pose_.listen(now);
  require_the_base_alone();
  const std::optional<Twist> twist = steer(now);
  if (!twist) return false;
  pose_.note_command(*twist, now);
  velocity_.write(pose_.stamped(*twist, now), now);
  status_.tell({name_, NodeStatus::State::driving, calibrating}, latch_);
  return true;
}

void CalibrationNode::check_health() {
  pose_.topic().check_health(notify_);
  velocity_.check_health();
}

void CalibrationNode::halt() {
  was_halted_ = began_at_.has_value();
  velocity_.halt(pose_.stamped({}, transport_.steady()));
  status_.tell({name_, NodeStatus::State::standing, calibrating}, latch_);
  status_.await_delivery();
}

}  // namespace lento::ros2
