#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "runtime/ros2/robot_node.hpp"
#include <lento/agents/wire.hpp>

namespace lento::ros2 {
namespace {

/// A robot's ticks are nanoseconds.
RunSettings robot_settings(const FleetPlan& fleet, const RobotSettings& robot) {
  RunSettings settings = settings_of(fleet.plan);
  settings.ticks_per_step = settings.motion.step_ticks = settings.period_nanoseconds;
  settings.rules.timeout *= settings.ticks_per_step;
  settings.motion.blind_ticks *= settings.ticks_per_step;
  if (settings.motion.spacing == 0) return settings;
  settings.motion.hearing = std::numeric_limits<double>::infinity();
  // It drives on a pose until that is this old, so a command has to be safe for as long.
  settings.motion.steps_ahead = std::max(robot.odometry_timeout / seconds_of(settings.period_nanoseconds), 1.0);
  return settings;
}

Selections::Solver solver_for(const Plan& plan, Selections::Solver given) {
  if (given) return given;
  return [&plan](const PlannedPhase& phase) { return order_for(plan, phase).selected; };
}

}  // namespace

RobotNode::RobotNode(const FleetPlan& fleet, AgentId agent, Transport& transport, const Notify& notify,
                     Selections::Solver solver)
    : fleet_(fleet),
      agent_(agent),
      transport_(transport),
      notify_(notify),
      announce_(notify),
      settings_(robot_settings(fleet, fleet.robot(agent))),
      schedule_(fleet.plan),
      selections_(solver_for(fleet.plan, std::move(solver))),
      pose_(fleet, agent, transport, notify),
      velocity_(fleet, agent, transport, notify),
      latch_(fleet, transport, notify),
      peers_(fleet, agent, transport, notify),
      message_(transport, {fleet.topics_of(agent).message, MessageType::bytes, Direction::write, Delivery::newest}),
      links_(transport, {fleet.topics_of(agent).links, MessageType::string, Direction::write, Delivery::newest}),
      schedules_(transport, {fleet.shared_topic("schedule"), MessageType::string, Direction::read, Delivery::latched}),
      schedule_copy_(transport,
                     {fleet.shared_topic("schedule"), MessageType::string, Direction::write, Delivery::latched}),
      heartbeats_(transport,
                  {fleet.shared_topic("heartbeat"), MessageType::string, Direction::read, Delivery::newest}) {
  notify_(Level::info, fmt::format("reading {}, writing {}", pose_.topic().name(), velocity_.name()));
}

bool RobotNode::cycle(std::int64_t /*tick*/) {
  const Nanoseconds now = clock_.now(transport_);
  started_at_ = started_at_.value_or(now);
  latch_.listen();
  if (latch_.is_waived()) {
    pose_.trust_again();
    goes_without_unheard_ = true;
  }
  if (heartbeats_.take<std::string>()) supervised_at_ = now;
  take_schedules();
  pose_.listen(now);
  const Twist twist = steer(now);
  pose_.note_command(twist, now);
  velocity_.write(pose_.stamped(twist, now), now);
  return true;
}

void RobotNode::check_health() {
  pose_.topic().check_health(notify_);
  velocity_.check_health();
  peers_.check_health();
}

void RobotNode::halt() { velocity_.halt(pose_.stamped({}, clock_.now(transport_))); }

void RobotNode::take_schedules() {
  while (const auto text = schedules_.take<std::string>()) {
    try {
      LeaderSchedule heard(fleet_.plan, schedules_.name(), *text);
      if (heard.count <= schedule_.count) continue;
      schedule_ = std::move(heard);
      schedule_copy_.write(*text);  // So that a robot that restarts gets it even if the supervisor is gone.
    } catch (const InputError& error) {
      notify_(Level::warning, fmt::format("a schedule is ignored: {}", error.what()));
    }
  }
}

const Order& RobotNode::order_at(Nanoseconds now) {
  // Without a supervisor, a path begins when the robot may first drive.
  if (schedule_.count == 0 && !has_driven_) schedule_.orders.front().at = now;
  const auto order = phase_at(schedule_.orders, now);
  if (fleet_.plan.rules.selection == Selection::eigenvector) {
    selections_.fill(*order);
    if (order + 1 != schedule_.orders.end()) selections_.fill(*(order + 1));
  }
  return *order;
}

void RobotNode::tell_links(const Host& host) {
  std::string text;
  for (const AgentId source : fleet_.possible_sources(agent_)) {
    const std::optional<std::size_t> slot = host.agent().slot_of(source);
    text += !slot ? link_absent : host.agent().sources()[*slot].kept ? link_kept : link_dropped;
  }
  if (host.motion() != nullptr && host.motion()->is_jammed()) text += jammed_mark;
  links_.write(text);
}

bool RobotNode::is_awake(Nanoseconds now) const {
  constexpr Nanoseconds discovery = 2 * one_second;
  const std::optional<Nanoseconds> heard = peers_.first_heard_at();
  return now >= (heard ? *heard + one_second : started_at_.value_or(now) + discovery);
}

std::string RobotNode::reason_to_stand(const Host& host, Nanoseconds now) const {
  const Plan& plan = fleet_.plan;
  if (const std::optional<AgentId> other = peers_.at_same_point())
    return fmt::format("it seems to be at one point with {}; give each robot its origin, or a pose_topic",
                       in_quotes(plan.network().names[*other]));
  if (latch_.is_stopped()) return latch_.reason();
  if (plan.scenario.ros2.supervised && (!supervised_at_ || now - *supervised_at_ > fleet_.timeout_nanoseconds()))
    return "the supervisor is silent";
  const std::span<const Source> sources = host.agent().sources();
  const auto is_unheard = [](const Source& source) { return source.silent || !source.heard; };
  if (!sources.empty() && std::all_of(sources.begin(), sources.end(), is_unheard)) return "every source is silent";
  if (!host.agent().reached()) return "no leader reaches it";
  if (!is_awake(now) || (plan.scenario.spacing && host.motion()->steering().is_unsure()))
    return "it listens for the others first";
  if (const std::vector<AgentId> unheard = peers_.unheard();
      plan.scenario.spacing && !goes_without_unheard_ && !unheard.empty())
    return fmt::format("it cannot keep clear of {}, whom it has not heard; start them, or send resume to go without",
                       list_some(plan.network().names_of(unheard)));
  return {};
}

Twist RobotNode::safe_twist(const Host& host, const Vector& change) const {
  const double period = seconds_of(settings_.period_nanoseconds);
  const double yaw = pose_.pose().yaw;
  const RobotSettings& robot = fleet_.robot(agent_);
  Twist twist = twist_for(robot, yaw, change / period, period);
  if (settings_.motion.spacing == 0 || robot.base != Base::differential) return twist;
  // The safe step is not along its wheels, so the part that is has to be safe too.
  const Point heading(std::cos(yaw), std::sin(yaw), 0);
  twist.forward = host.motion()->steering().shortened(twist.forward * period * heading).dot(heading) / period;
  return twist;
}

Twist RobotNode::steer(Nanoseconds now) {
  std::string reason = pose_.doubt(now);
  const Vector position = position_of(pose_.pose()).head(fleet_.plan.dimension);
  const std::vector<Letter> letters = peers_.listen(now, reason.empty() ? &position : nullptr);
  // Without a pose it also falls silent, so that its listeners turn to their other sources.
  if (reason.empty()) {
    if (!host_) {
      AgentSetup setup = setups_of(fleet_.plan, {&agent_, 1}, fleet_.plan.initial).front();
      setup.state.assign(position.begin(), position.end());
      host_.emplace(settings_, setup);
    }
    Host& host = *host_;
    const Effects effects = host.step({now, order_at(now), letters, std::nullopt, &position});
    const Packet packet = encode(sender_id(fleet_.plan.network().names[agent_]), effects.message.open());
    message_.write(Bytes(packet.bytes().begin(), packet.bytes().end()));
    tell_links(host);
    if (reason = reason_to_stand(host, now); reason.empty()) {
      has_driven_ = true;
      const bool is_jammed = host.motion() != nullptr && host.motion()->is_jammed();
      announce_(is_jammed ? Level::warning : Level::info, is_jammed              ? "jammed: other robots are in its way"
                                                          : host.agent().leads() ? "leading"
                                                                                 : "following");
      return safe_twist(host, effects.change);
    }
  }
  announce_(Level::warning, "standing: " + reason);
  return {};
}

}  // namespace lento::ros2
