#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "agents/rules/rule.hpp"
#include "runtime/ros2/robot_node.hpp"
#include "runtime/scenario/bodies.hpp"
#include <lento/agents/wire.hpp>

namespace lento::ros2 {
namespace {

constexpr const char* standing = "standing: ";
constexpr const char* listening = "it listens for the others first";

RunSettings robot_settings(const FleetPlan& fleet) {
  RunSettings settings = settings_of(fleet.plan, fleet.period_nanoseconds());
  settings.motion.radio = Hearing::everywhere;
  return settings;
}

AgentSetup robot_setup(const FleetPlan& fleet, AgentId agent, const Vector& position, const Order& order) {
  constexpr double steps_of_jitter = 2;
  const RobotSettings& robot = fleet.robot(agent);
  const double period = seconds_of(fleet.period_nanoseconds());
  const double timeout_steps = std::clamp<double>(robot.odometry_timeout / period, 1, longest_delay_steps);
  AgentSetup setup = setups_of(fleet.plan, {&agent, 1}, fleet.plan.initial, order).front();
  setup.state.assign(position.begin(), position.end());
  Abilities& abilities = setup.abilities;
  abilities = on_base(abilities, robot, period);
  abilities.rest_radius = std::max(abilities.pose_error, fleet.plan.scenario.tolerance);
  abilities.most_pose_steps = static_cast<int>(std::ceil(timeout_steps));
  // Without a body, the timeout is all that tells of its delay and its braking.
  abilities.repeats = fleet.plan.scenario.body ? steps_of_jitter : timeout_steps;
  return setup;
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
      settings_(robot_settings(fleet)),
      schedule_(fleet, transport, notify),
      selections_(solver_for(fleet.plan, std::move(solver))),
      pose_(fleet, agent, transport, notify),
      body_(notify),
      velocity_(fleet, agent, transport, notify),
      latch_(fleet, transport, notify),
      peers_(fleet, agent, transport, notify),
      message_(transport, {fleet.topics_of(agent).message, MessageType::bytes, Direction::write, Delivery::newest}),
      links_(text_topic(transport, fleet.topics_of(agent).links, Direction::write, Delivery::newest)),
      heartbeats_(text_topic(transport, fleet.shared_topic("heartbeat"), Direction::read, Delivery::newest)),
      started_at_(transport.steady()),
      apart_at_(started_at_) {
  notify_(Level::info, fmt::format("reading {}, writing {}", pose_.topic().name(), velocity_.name()));
  if (fleet.plan.scenario.spacing && !fleet.plan.scenario.body)
    notify_(
        Level::warning,
        "without a body, the spacing holds only for bases that stop at once; docs/ros2.md tells how to measure one");
}

bool RobotNode::cycle(std::int64_t /*tick*/) {
  const Nanoseconds now = transport_.steady();
  clock_.update();
  latch_.listen();
  if (latch_.is_waived()) {
    pose_.trust_again();
    body_.trust_again();
    peers_.excuse_missing(announce_.last());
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
  if (host.stages().tracker().holdups().is_jammed) text += jammed_mark;
  if (host.stages().tracker().holdups().is_blocked) text += blocked_mark;
  links_.write(text);
}

bool RobotNode::is_awake(Host& host, Nanoseconds now) const {
  constexpr Nanoseconds discovery = one_second;
  const std::optional<Nanoseconds> heard = peers_.in_touch_since();
  if (fleet_.plan.scenario.spacing && host.stages().tracker().motion()->is_unsure()) return false;
  return now >= heard.value_or(started_at_ + discovery) + discovery;
}

std::string RobotNode::reason_to_stand(Host& host, Nanoseconds now) const {
  if (std::string doubt = peers_.doubt_of_origin(); !doubt.empty()) return doubt;
  if (latch_.is_stopped()) return latch_.reason();
  if (fleet_.plan.scenario.ros2.supervised && (!supervised_at_ || now - *supervised_at_ > fleet_.timeout_nanoseconds()))
    return "the supervisor is silent";
  if (!is_awake(host, now)) return listening;
  if (std::string doubt = peers_.doubt(); !doubt.empty()) return doubt;
  // Those that do not hear that it is back take it to stand, and need the timeout to notice that they are cut off.
  if (fleet_.plan.scenario.spacing && now - apart_at_ <= fleet_.timeout_nanoseconds()) return listening;
  if (std::string doubt = body_.doubt(); !doubt.empty()) return doubt;
  if (settings_.map && !settings_.map->is_clear(point_of(host.stages().state()), 0))
    return "it seems to be inside an obstacle or outside the arena; check its pose, or move it by hand";
  if (awaits_place_) return "places: nearest needs a supervisor, and none has given it a place yet";
  if (host.stages().tracker().has_place()) return {};
  const std::span<const Source> sources = host.agent().sources();
  const auto is_unheard = [](const Source& source) { return source.silent || !source.heard; };
  if (!sources.empty() && std::all_of(sources.begin(), sources.end(), is_unheard)) return "every source is silent";
  return host.agent().reached() ? "" : "no leader reaches it";
}

Twist RobotNode::step(Nanoseconds now, Nanoseconds fleet_time, const Vector& position) {
  const Order& order = order_at(fleet_time);
  awaits_place_ = order.awaits_places;
  if (!host_) host_.emplace(settings_, robot_setup(fleet_, agent_, position, order), fleet_.plan.scenario.own);
  const OwnMotion& own = host_->stages().tracker().motion()->own();
  const Nanoseconds period = settings_.period_nanoseconds;
  // The delay covers a pose's usual age.
  const Nanoseconds delay = host_->stages().tracker().motion()->limits().own.delay_steps * period;
  const auto age_steps = static_cast<int>((pose_.age(now, delay) + period / 2) / period);
  host_->begin(fleet_time, order);
  for (const Letter& letter : peers_.take_letters()) host_->hear(letter.source, letter.message);
  const Move move{point_of(host_->step({&position, pose_.pose().yaw, age_steps})), own.move(0).turn};
  const Base base = fleet_.robot(agent_).base;
  return twist_for(base, base == Base::differential ? own.steady_heading() : pose_.pose().yaw, move,
                   seconds_of(period));
}

void RobotNode::speak(const Host& host) {
  const Packet packet = encode(sender_id(fleet_.plan.network().names[agent_]), host.stages().message());
  message_.write(Bytes(packet.bytes().begin(), packet.bytes().end()));
  tell_links(host);
}

Twist RobotNode::stand(const std::string& reason) {
  announce_(reason == listening ? Level::info : Level::warning, standing + reason);
  return {};
}

Twist RobotNode::steer(Nanoseconds now) {
  const std::string pose_doubt = pose_.doubt(now);
  const Vector position = position_of(pose_.pose()).head(fleet_.plan.dimension);
  peers_.listen(now, clock_, pose_doubt.empty() ? &position : nullptr);
  if (!pose_doubt.empty() || peers_.misses_some()) apart_at_ = now;
  const std::optional<Nanoseconds> fleet_time = clock_.time_at(now);
  if (!pose_doubt.empty() || !fleet_time) {
    // Without a pose it also falls silent, so that its listeners turn to their other sources.
    if (host_ && fleet_time) host_->stages().coast(*fleet_time);
    body_.note_standing(now);
    return stand(pose_doubt.empty() ? listening : pose_doubt);
  }

  const Twist twist = step(now, *fleet_time, position);
  Host& host = host_.value();
  std::string reason = reason_to_stand(host, now);
  if (reason.empty()) reason = pose_.doubt_of(twist, now);
  if (!reason.empty()) {
    host.stages().tracker().motion()->brake();
    body_.note_standing(now);
  }
  if (fleet_.plan.scenario.body) body_.watch(*host.stages().tracker().motion(), now);
  speak(host);
  if (!reason.empty()) return stand(reason);
  has_driven_ = true;
  if (host.stages().tracker().holdups().is_jammed) {
    announce_(Level::warning, "jammed: other robots are in its way");
  } else if (host.stages().tracker().holdups().is_blocked) {
    announce_(Level::warning, "blocked: obstacles or the arena keep it from its place");
  } else {
    announce_(Level::info, host.agent().leads() ? "leading" : "following");
  }
  return twist;
}

}  // namespace lento::ros2
