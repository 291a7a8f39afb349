#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "agents/rules/rule.hpp"
#include "runtime/ros2/robot_node.hpp"
#include <lento/agents/wire.hpp>

namespace lento::ros2 {
namespace {

constexpr const char* standing = "standing: ";
constexpr const char* listening = "it listens for the others first";

RunSettings robot_settings(const FleetPlan& fleet, const RobotSettings& robot) {
  RunSettings settings = settings_of(fleet.plan, fleet.period_nanoseconds());
  settings.motion.radio = Hearing::everywhere;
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
      clock_(transport, fleet.timeout_nanoseconds() / 2, notify),
      settings_(robot_settings(fleet, fleet.robot(agent))),
      schedule_(fleet, transport, notify),
      selections_(solver_for(fleet.plan, std::move(solver))),
      pose_(fleet, agent, transport, notify),
      velocity_(fleet, agent, transport, notify),
      latch_(fleet, transport, notify),
      peers_(fleet, agent, transport, notify),
      message_(transport, {fleet.topics_of(agent).message, MessageType::bytes, Direction::write, Delivery::newest}),
      links_(text_topic(transport, fleet.topics_of(agent).links, Direction::write, Delivery::newest)),
      heartbeats_(text_topic(transport, fleet.shared_topic("heartbeat"), Direction::read, Delivery::newest)),
      started_at_(transport.steady()),
      apart_at_(started_at_) {
  notify_(Level::info, fmt::format("reading {}, writing {}", pose_.topic().name(), velocity_.name()));
}

bool RobotNode::cycle(std::int64_t /*tick*/) {
  const Nanoseconds now = transport_.steady();
  clock_.update();
  latch_.listen();
  if (latch_.is_waived()) {
    pose_.trust_again();
    if (announce_.last() == standing + peers_.doubt()) peers_.excuse_silent();  // Only whom it has warned of.
  }
  if (heartbeats_.take<std::string>()) supervised_at_ = now;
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

void RobotNode::halt() { velocity_.halt(pose_.stamped({}, transport_.steady())); }

const Order& RobotNode::order_at(Nanoseconds fleet_time) {
  LeaderSchedule& schedule = schedule_.newest();
  // Without a supervisor, a path begins when the robot may first drive.
  if (schedule.count == 0 && !has_driven_) schedule.orders.front().at = fleet_time;
  const auto order = phase_at(schedule.orders, fleet_time);
  if (rule_of(fleet_.plan.rules.selection).needs_central_links) {
    selections_.fill(*order);
    if (order + 1 != schedule.orders.end()) selections_.fill(*(order + 1));
  }
  return *order;
}

void RobotNode::tell_links(const Host& host) {
  std::string text;
  for (const AgentId source : fleet_.possible_sources(agent_)) {
    const std::optional<std::size_t> slot = host.agent().slot_of(source);
    text += !slot ? link_absent : host.agent().sources()[*slot].kept ? link_kept : link_dropped;
  }
  if (host.stages().is_jammed()) text += jammed_mark;
  links_.write(text);
}

bool RobotNode::is_awake(const Host& host, Nanoseconds now) const {
  constexpr Nanoseconds discovery = one_second;
  const std::optional<Nanoseconds> heard = peers_.in_touch_since();
  if (fleet_.plan.scenario.spacing && host.stages().motion()->steering().is_unsure()) return false;
  return now >= heard.value_or(started_at_ + discovery) + discovery;
}

std::string RobotNode::reason_to_stand(const Host& host, Nanoseconds now) const {
  if (std::string doubt = peers_.doubt_of_origin(); !doubt.empty()) return doubt;
  if (latch_.is_stopped()) return latch_.reason();
  if (fleet_.plan.scenario.ros2.supervised && (!supervised_at_ || now - *supervised_at_ > fleet_.timeout_nanoseconds()))
    return "the supervisor is silent";
  if (!is_awake(host, now)) return listening;
  if (std::string doubt = peers_.doubt(); !doubt.empty()) return doubt;
  // Those that do not hear that it is back take it to stand, and need the timeout to notice that they are cut off.
  if (fleet_.plan.scenario.spacing && now - apart_at_ <= fleet_.timeout_nanoseconds()) return listening;
  const std::span<const Source> sources = host.agent().sources();
  const auto is_unheard = [](const Source& source) { return source.silent || !source.heard; };
  if (!sources.empty() && std::all_of(sources.begin(), sources.end(), is_unheard)) return "every source is silent";
  return host.agent().reached() ? "" : "no leader reaches it";
}

Twist RobotNode::safe_twist(const Host& host, const Vector& change) const {
  const double period = seconds_of(settings_.period_nanoseconds);
  const double yaw = pose_.pose().yaw;
  const RobotSettings& robot = fleet_.robot(agent_);
  Twist twist = twist_for(robot, yaw, change / period, period);
  if (settings_.motion.spacing == 0 || robot.base != Base::differential) return twist;
  // The safe step is not along its wheels, so the part that is has to be safe too.
  const Point heading(std::cos(yaw), std::sin(yaw), 0);
  twist.forward = host.stages().motion()->steering().shortened(twist.forward * period * heading).dot(heading) / period;
  return twist;
}

Vector RobotNode::step(Nanoseconds fleet_time, const Vector& position) {
  if (!host_) {
    AgentSetup setup = setups_of(fleet_.plan, {&agent_, 1}, fleet_.plan.initial).front();
    setup.state.assign(position.begin(), position.end());
    host_.emplace(settings_, setup, fleet_.plan.scenario.own);
  }
  host_->begin(fleet_time, order_at(fleet_time));
  for (const Letter& letter : peers_.take_letters()) host_->hear(letter.source, letter.message);
  Vector change = host_->step(&position);
  const Packet packet = encode(sender_id(fleet_.plan.network().names[agent_]), host_->stages().message());
  message_.write(Bytes(packet.bytes().begin(), packet.bytes().end()));
  tell_links(*host_);
  return change;
}

Twist RobotNode::stand(const std::string& reason) {
  announce_(reason == listening ? Level::info : Level::warning, standing + reason);
  return {};
}

Twist RobotNode::steer(Nanoseconds now) {
  const std::string pose_doubt = pose_.doubt(now);
  const Vector position = position_of(pose_.pose()).head(fleet_.plan.dimension);
  peers_.listen(now, clock_, pose_doubt.empty() ? &position : nullptr);
  if (!pose_doubt.empty() || peers_.has_lost_some()) apart_at_ = now;
  // Without a pose it also falls silent, so that its listeners turn to their other sources.
  if (!pose_doubt.empty()) return stand(pose_doubt);
  const std::optional<Nanoseconds> fleet_time = clock_.time_at(now);
  if (!fleet_time) return stand(listening);

  const Vector change = step(*fleet_time, position);
  const Host& host = host_.value();
  if (const std::string reason = reason_to_stand(host, now); !reason.empty()) return stand(reason);
  const Twist twist = safe_twist(host, change);
  if (const std::string doubt = pose_.doubt_of(twist, now); !doubt.empty()) return stand(doubt);
  has_driven_ = true;
  if (host.stages().is_jammed()) {
    announce_(Level::warning, "jammed: other robots are in its way");
  } else {
    announce_(Level::info, host.agent().leads() ? "leading" : "following");
  }
  return twist;
}

}  // namespace lento::ros2
