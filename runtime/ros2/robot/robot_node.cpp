#include <utility>

#include <fmt/format.h>

#include "agents/rules/rule.hpp"
#include "runtime/ros2/robot/robot_node.hpp"

namespace lento::ros2 {
namespace {

Doubt listening() { return {Cause::listening, "it listens for the others first"}; }

Doubt doubt_for(Standing standing) {
  if (standing == Standing::listening) return listening();
  return {Cause::controller,
          describe(standing) + std::string(standing == Standing::base_does_worse ? ", or use --waive" : "")};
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
      clock_(transport, fleet.brisk_timeout_nanoseconds() / 2, fleet.heartbeat_nanoseconds(), notify),
      schedule_(fleet, transport, notify),
      selections_(solver_for(fleet.plan, std::move(solver))),
      pose_(fleet, agent, transport),
      placement_(fleet, agent, transport),
      velocity_(fleet, agent, transport, notify),
      latch_(fleet, transport, notify),
      status_(fleet, transport),
      peers_(fleet, agent, transport, notify),
      arrival_(fleet, agent),
      message_(packet_topic(transport, fleet.topics_of(agent).message, Direction::write)),
      links_(text_topic(transport, fleet.topics_of(agent).links, Direction::write, Delivery::newest)),
      heartbeats_(text_topic(transport, fleet.shared_topic("heartbeat"), Direction::read, Delivery::newest)),
      started_at_(transport.steady()),
      cycled_at_(started_at_),
      stopped_at_(started_at_),
      apart_at_(started_at_) {
  if (fleet.plan.scenario.send) news_ = packet_topic(transport, fleet.topics_of(agent).news, Direction::write);
  if (fleet.follows_a_pose()) followed_.emplace(fleet, transport);
  if (!fleet.topics_of(agent).scan.empty()) scans_.emplace(fleet, agent, transport);
  notify_(Level::info, fmt::format("reading {}, writing {}", pose_.topic().name(), velocity_.name()));
}

bool RobotNode::cycle(std::int64_t /*tick*/) {
  const Nanoseconds now = transport_.steady();
  clock_.update();
  latch_.listen();
  if (latch_.is_stopped()) stopped_at_ = now;
  if (latch_.is_waived()) {
    pose_.trust_again();
    if (followed_) followed_->trust_again();
    if (controller_) controller_->trust_base();
    if (doubt_ && doubt_->cause == Cause::missing_robots) peers_.excuse(doubt_->robots);
  }
  // It may have come at any time since the last cycle, which is long ago for a node that was suspended.
  if (heartbeats_.take<std::string>()) supervised_at_ = cycled_at_;
  cycled_at_ = now;
  pose_.listen(now);
  const std::optional<Pose> correction = placement_.follow(pose_, now);
  // What moves a stopped robot is a person who sets its pose, and says nothing of how poses drift.
  if (correction && controller_ && !latch_.is_stopped())
    controller_->correct(position_of(*correction).head(fleet_.plan.dimension), correction->yaw);
  if (followed_) followed_->listen(now);
  const Twist twist = steer(now);
  tell_state(twist);
  pose_.note_command(twist, now);
  velocity_.write(pose_.stamped(twist, now), now);
  return true;
}

void RobotNode::check_health() {
  pose_.topic().check_health(notify_);
  if (followed_) followed_->topic().check_health(notify_);
  if (scans_) scans_->topic().check_health(notify_);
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

void RobotNode::obey(const Order& order, Nanoseconds now, Nanoseconds fleet_time) {
  const double period = seconds_of(fleet_.period_nanoseconds());
  using std::chrono::nanoseconds;
  double steps = static_cast<double>(fleet_time - order.at) / static_cast<double>(fleet_.period_nanoseconds());
  PathTime path;
  if (order.wait && order.find(agent_) != nullptr) {
    const nanoseconds length(std::llround(std::min(order.path_steps() * period, seconds_of(latest_time)) * one_second));
    path = controller_->follow_path(nanoseconds(fleet_time), nanoseconds(order.at), length, *order.wait);
    steps = path.time.count() / period;
  }
  if (std::optional<Role> role = role_in(order, agent_, controller_->agent(), steps, path.pace)) {
    role->rate /= period;
    role->turn_rate /= period;
    if (followed_ && role->gain > 0)
      followed_->set_input(*role, now, order.turn ? std::optional(controller_->turn()) : std::nullopt);
    controller_->assign(*role);
  }
  if (!order.offsets.empty()) controller_->set_offset(fleet_.plan.offsets_of(order).col(agent_));
  pass_on_selection(order, fleet_time, fleet_.plan.graph().first_link_into(agent_), controller_->agent());
}

std::optional<Doubt> RobotNode::doubt_of_guards(const Order& order, Nanoseconds now) const {
  constexpr Nanoseconds discovery = one_second;
  const Scenario& scenario = fleet_.plan.scenario;
  if (std::optional<Doubt> doubt = peers_.doubt_of_origin()) return doubt;
  if (latch_.is_stopped()) return Doubt{Cause::stopped, latch_.reason()};
  if (scenario.ros2.supervised && (!supervised_at_ || now - *supervised_at_ > fleet_.brisk_timeout_nanoseconds()))
    return now - stopped_at_ < discovery
               ? Doubt{Cause::listening, "it listens for the supervisor first"}
               : Doubt{Cause::no_supervisor, "the supervisor is silent, or is new and waits for --start"};
  // A robot that has just started, or found the others again, listens for a stop and for who is where.
  if (now < peers_.in_touch_since().value_or(started_at_ + discovery) + discovery) return listening();
  if (std::optional<Doubt> doubt = peers_.doubt()) return doubt;
  // Those that do not hear that it is back take it to stand, and need the timeout to notice that they are cut off.
  if (scenario.spacing && now - apart_at_ <= fleet_.timeout_nanoseconds()) return listening();
  if (placement_.is_unsettled(now))
    return Doubt{Cause::pose, "its localizer has moved it far, and it waits for that to settle"};
  if (order.awaits_places)
    return Doubt{Cause::no_place, "places: nearest needs a supervisor, and none has given it a place yet"};
  if (const std::string doubt = followed_ ? followed_->doubt(now) : ""; !doubt.empty())
    return Doubt{Cause::followed_pose, doubt};
  if (const std::string doubt = scans_ ? scans_->doubt(now) : ""; !doubt.empty()) return Doubt{Cause::scan, doubt};
  return std::nullopt;
}

Twist RobotNode::steer(Nanoseconds now) {
  std::string pose_doubt = pose_.doubt(now);
  if (pose_doubt.empty()) pose_doubt = placement_.doubt();
  const Vector position = position_of(placement_.placed(pose_.pose())).head(fleet_.plan.dimension);
  peers_.listen(now, clock_, pose_doubt.empty() ? &position : nullptr);
  if (!pose_doubt.empty() || peers_.misses_some()) apart_at_ = now;
  const std::optional<Nanoseconds> fleet_time = clock_.time_at(now);
  if (pose_doubt.empty() && fleet_time) return step(now, *fleet_time, position);
  // Without a pose the robot also falls silent, so that its listeners turn to their other sources.
  if (controller_ && fleet_time) controller_->coast(std::chrono::nanoseconds(*fleet_time));
  doubt_ = pose_doubt.empty() ? listening() : Doubt{Cause::pose, pose_doubt};
  return {};
}

Twist RobotNode::step(Nanoseconds now, Nanoseconds fleet_time, const Vector& position) {
  const Order& order = order_at(fleet_time);
  if (!controller_) controller_.emplace(fleet_.controller_options(agent_, position, order));
  obey(order, now, fleet_time);
  arrival_.note(order, fleet_time, position);
  peers_.pass_on_to(*controller_);
  if (scans_) scans_->pass_on(pose_, placement_, now, *controller_);

  doubt_ = doubt_of_guards(order, now);
  const std::string slow_commands = pose_.doubt_of_slow_commands(now);
  if (doubt_) controller_->stand();
  if (!doubt_ && !slow_commands.empty()) controller_->stand(StallWatch::deadband);
  // The body's delay covers a pose's usual age.
  const Nanoseconds age = pose_.age(now, fleet_.delay_nanoseconds(agent_));
  const double yaw = placement_.placed(pose_.pose()).yaw;
  const Command& command =
      controller_->step(std::chrono::nanoseconds(fleet_time), position, yaw, std::chrono::nanoseconds(age));
  if (!doubt_ && command.standing == Standing::told) doubt_ = {Cause::slow_commands, slow_commands};
  if (!doubt_ && command.standing != Standing::no) doubt_ = doubt_for(command.standing);
  has_driven_ = has_driven_ || !doubt_;
  speak(command);
  peers_.follow_interest_of(*controller_);
  return twist_for(fleet_.robot(agent_).base, yaw, command);
}

void RobotNode::speak(const Command& command) {
  const Bytes packet(command.packet.bytes().begin(), command.packet.bytes().end());
  if (command.recipients == Recipients::all) message_.write(packet);
  if (command.recipients == Recipients::interested) news_.value().write(packet);
  const Agent& agent = controller_->agent();
  std::string links;
  for (const AgentId source : fleet_.possible_sources(agent_)) {
    const std::optional<std::size_t> slot = agent.slot_of(fleet_.sender_id_of(source));
    links += !slot ? link_absent : agent.sources()[*slot].kept ? link_kept : link_dropped;
  }
  if (controller_->jammed()) links += jammed_mark;
  if (controller_->blocked()) links += blocked_mark;
  if (command.recipients == Recipients::all || links != told_links_) links_.write(links);
  told_links_ = std::move(links);
  // FleetClock and Peers know more about clocks, and say it themselves.
  if (command.warning && command.warning->kind != Warning::Kind::clock)
    notify_(Level::warning, describe(*command.warning, in_quotes(fleet_.name_of_sender(command.warning->agent))));
}

void RobotNode::tell_state(const Twist& twist) {
  using enum NodeStatus::State;
  NodeStatus status{.robot = fleet_.plan.network().names[agent_], .destination = arrival_.destination()};
  const auto set = [&](NodeStatus::State state, const std::string& detail) {
    status.state = state;
    status.message = fmt::format("{}: {}", name_of(state), detail);
  };
  if (doubt_) {
    set(standing, doubt_->text);
  } else if (arrival_.has_arrived(twist)) {
    set(arrived, "it is at its place");
  } else if (controller_->jammed()) {
    set(jammed, "other robots are in its way");
  } else if (controller_->blocked()) {
    set(blocked, "obstacles or the arena keep it from its place");
  } else {
    set(driving, controller_->agent().leads() ? "it leads" : "it follows");
  }
  const bool is_usual =
      status.state == driving || status.state == arrived || (doubt_ && doubt_->cause == Cause::listening);
  announce_(is_usual ? Level::info : Level::warning, status.message);
  status_.tell(std::move(status), latch_);
}

}  // namespace lento::ros2
