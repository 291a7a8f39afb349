#include <utility>

#include <fmt/format.h>

#include "runtime/ros2/supervisor_node.hpp"
#include <lento/runtime/scenario/read_scenario.hpp>

namespace lento::ros2 {
namespace {

Topic text_topic(const FleetPlan& fleet, Transport& transport, const char* name, Direction direction,
                 Delivery delivery) {
  return {transport, {fleet.shared_topic(name), MessageType::string, direction, delivery}};
}

Eigen::Vector3d in_space(const Vector& place) { return {place[0], place[1], place.size() > 2 ? place[2] : 0}; }

}  // namespace

SupervisorNode::SupervisorNode(const FleetPlan& fleet, const std::filesystem::path& folder, Transport& transport,
                               const Notify& notify)
    : fleet_(fleet),
      plan_(fleet.plan),
      transport_(transport),
      notify_(notify),
      announce_(notify),
      latch_(fleet, transport, notify),
      schedules_(text_topic(fleet, transport, "schedule", Direction::write, Delivery::latched)),
      heard_schedules_(text_topic(fleet, transport, "schedule", Direction::read, Delivery::latched)),
      commands_(text_topic(fleet, transport, "command", Direction::read, Delivery::queued)),
      goals_(transport, {fleet.shared_topic("goal"), MessageType::pose_stamped, Direction::read, Delivery::queued}),
      heartbeats_(text_topic(fleet, transport, "heartbeat", Direction::write, Delivery::newest)),
      heard_heartbeats_(text_topic(fleet, transport, "heartbeat", Direction::read, Delivery::newest)),
      markers_(transport, {fleet.shared_topic("markers"), MessageType::markers, Direction::write, Delivery::reliable}),
      recorder_(plan_, {folder, {}, plan_.graph().agents(), true}),
      states_(plan_.initial),
      located_(plan_.graph().agents()) {
  for (AgentId agent = 0; agent < plan_.graph().agents(); ++agent) {
    const RobotTopics topics = fleet.topics_of(agent);
    const std::vector<AgentId> sources = fleet.possible_sources(agent);
    const std::string links(sources.size(), plan_.scenario.range ? link_absent : link_kept);
    robots_.push_back({{transport, {topics.message, MessageType::bytes, Direction::read, Delivery::newest}},
                       {transport, {topics.links, MessageType::string, Direction::read, Delivery::newest}},
                       sources,
                       links,
                       links});
    states_.col(agent) = position_of(fleet.robot(agent).origin).head(plan_.dimension);
  }
}

void SupervisorNode::listen_to(AgentId agent) {
  Robot& robot = robots_[agent];
  const auto bytes = robot.message.take<Bytes>();
  if (const auto message = bytes ? fleet_.message_from(agent, *bytes) : std::nullopt;
      message && message->header.sent_at >= 0) {
    states_.col(agent) = message->state + plan_.offsets.col(agent);
    located_[agent] = true;
    robot.heard_at = transport_.steady();
    robot.clock_ahead = message->header.sent_at - *robot.heard_at;
    first_heard_at_ = first_heard_at_.value_or(*robot.heard_at);
    highest_epoch_ = std::max(highest_epoch_, message->header.epoch);
  }
  const auto links = robot.links.take<std::string>();
  if (links && links->size() == robot.possible_sources.size() + (links->ends_with(jammed_mark) ? 1 : 0))
    robot.heard_links = *links;
}

bool SupervisorNode::is_running(const Robot& robot) const {
  return robot.heard_at && transport_.steady() - *robot.heard_at <= fleet_.timeout_nanoseconds();
}

bool SupervisorNode::may_begin() {
  constexpr Nanoseconds patience = 5 * one_second;
  const std::vector<AgentId> missing = ids_where(located_, false);
  if (!missing.empty() && (!first_heard_at_ || transport_.steady() - *first_heard_at_ <= patience)) {
    announce_(Level::info, "waiting for the robots");
    return false;
  }
  if (!plan_.scenario.ros2.supervised || !latch_.is_stopped()) return true;
  announce_(Level::warning,
            latch_.reason() + (missing.empty() ? "" : "; not heard: " + list_some(plan_.network().names_of(missing))));
  return false;
}

Nanoseconds SupervisorNode::fleet_time() {
  std::vector<Nanoseconds> ahead;
  for (const Robot& robot : robots_) {
    if (robot.heard_at) ahead.push_back(robot.clock_ahead);
  }
  std::sort(ahead.begin(), ahead.end());
  return clock_.now(transport_.steady(), ahead.at(ahead.size() / 2));
}

void SupervisorNode::begin(std::int64_t tick, Nanoseconds now) {
  first_tick_ = tick;
  name_ = std::to_string(now);
  LeaderSchedule& schedule = schedule_.emplace(plan_, now, fleet_.period_nanoseconds(), highest_epoch_);
  schedules_.write(schedule.text(plan_));
  announce_(Level::info, fmt::format("recording; commands go to {} and goals to {}", commands_.name(), goals_.name()));
  recorder_.start(schedule.orders.front(), states_);
}

void SupervisorNode::warn(const std::string& text) {
  notify_(Level::warning, text);
  if (schedule_) recorder_.warn(text);
}

void SupervisorNode::keep_newest(LeaderSchedule& schedule) {
  const Nanoseconds steady = transport_.steady();
  if (const auto name = heard_heartbeats_.take<std::string>();
      name && *name != name_ && !std::exchange(rival_heard_at_, steady))
    warn("another supervisor is running; end one of them");
  heartbeats_.write(name_);
  // Two that outbid each other would toss the robots to and fro.
  if (rival_heard_at_ && steady - *rival_heard_at_ <= fleet_.timeout_nanoseconds()) return;
  while (const auto text = heard_schedules_.take<std::string>()) {
    try {
      if (schedule.outrank({plan_, heard_schedules_.name(), *text})) schedules_.write(schedule.text(plan_));
    } catch (const InputError& error) {
      warn(fmt::format("a schedule is ignored: {}", error.what()));
    }
  }
}

void SupervisorNode::obey(LeaderSchedule& schedule, Nanoseconds now) {
  const auto apply = [&](const std::function<Order(const Order&)>& change) {
    try {
      schedule.start(change(schedule.at(now)), now);
      schedules_.write(schedule.text(plan_));
    } catch (const InputError& error) {
      warn(fmt::format("a command is ignored: {}", error.what()));
    }
  };
  for (const std::string& command : std::exchange(waiting_commands_, {})) {
    apply([&](const Order& before) {
      PlannedPhase held =
          before.held(static_cast<double>(now - before.at) / static_cast<double>(fleet_.period_nanoseconds()));
      held.at = 0;
      return Order{plan_phase(plan_, parse_phase(commands_.name(), command, plan_.described(held)))};
    });
  }
  while (const auto goal = goals_.take<StampedPose>()) {
    apply([&](const Order& before) {
      if (!is_usable(goal->position)) throw InputError({goals_.name()}, "the goal is not finite", "give it in meters");
      fleet_.require_shared_frame(goals_.name(), goal->frame);
      return with_new_input(before, Value(goal->position.data(), goal->position.data() + plan_.dimension));
    });
  }
}

void SupervisorNode::record_changes() {
  using enum Observation::Kind;
  if (std::exchange(was_stopped_, latch_.is_stopped()) != latch_.is_stopped())
    warn(was_stopped_ ? "the fleet is stopped" : "the fleet resumes");
  for (AgentId agent = 0; agent < robots_.size(); ++agent) {
    Robot& robot = robots_[agent];
    if (is_running(robot) != recorder_.condition().running[agent]) recorder_.note_running(agent, is_running(robot));
    for (std::size_t index = 0; index < robot.possible_sources.size(); ++index) {
      const char link = robot.heard_links[index];
      if (link != robot.recorded_links[index])
        recorder_.note({agent, robot.possible_sources[index],
                        link == link_kept      ? kept
                        : link == link_dropped ? dropped
                                               : gone});
    }
    if (robot.heard_links.size() != robot.recorded_links.size())
      recorder_.note({agent, nobody, robot.heard_links.ends_with(jammed_mark) ? jammed : freed});
    robot.recorded_links = robot.heard_links;
  }
  recorder_.flush();
}

void SupervisorNode::show(const Order& order, Nanoseconds now) {
  constexpr double usual_diameter = 0.3;
  const Nanoseconds steady = transport_.steady();
  if (steady - shown_at_ < one_second / 10 || markers_.matched() == 0) return;
  shown_at_ = steady;
  FleetView view{fleet_.shared_frame.empty() ? default_frame : fleet_.shared_frame,
                 plan_.scenario.spacing.value_or(usual_diameter)};
  for (const AgentId agent : ids_where(located_, true)) {
    const Robot& robot = robots_[agent];
    const Eigen::Vector3d place = in_space(states_.col(agent));
    view.robots.push_back({plan_.network().names[agent], place, order.find(agent) != nullptr, !is_running(robot)});
    for (std::size_t index = 0; index < robot.possible_sources.size() && is_running(robot); ++index) {
      const AgentId source = robot.possible_sources[index];
      if (robot.heard_links[index] == link_kept && is_running(robots_[source]))
        view.links.push_back({in_space(states_.col(source)), place});
    }
  }
  const double steps = static_cast<double>(now - order.at) / static_cast<double>(fleet_.period_nanoseconds());
  for (const PlannedLeader& leader : order.leaders) view.goals.push_back(in_space(order.input_of(leader, steps)));
  markers_.write(view);
}

bool SupervisorNode::cycle(std::int64_t tick) {
  constexpr std::size_t most_waiting = 32;
  for (AgentId agent = 0; agent < robots_.size(); ++agent) listen_to(agent);
  std::vector<Word> words;
  while (auto command = commands_.take<std::string>()) {
    if (const std::optional<Control> control = control_of(*command)) {
      words.push_back({*control, commands_.sent_at()});
      continue;
    }
    if (waiting_commands_.size() == most_waiting) waiting_commands_.erase(waiting_commands_.begin());
    waiting_commands_.push_back(std::move(*command));
  }
  latch_.listen(words);
  if (!schedule_ && !may_begin()) {
    show({plan_.phases.front()}, 0);
    return true;
  }
  const Nanoseconds now = fleet_time();
  recorder_.set_located(located_);
  if (schedule_) {
    const Step step = std::min(tick - first_tick_, plan_.steps);
    recorder_.advance(step, states_);
    if (is_done_ = step == plan_.steps; is_done_) return false;
  } else {
    begin(tick, now);
  }
  LeaderSchedule& schedule = schedule_.value();
  keep_newest(schedule);
  if (tick != first_tick_) obey(schedule, now);
  recorder_.follow(schedule.at(now));
  record_changes();
  show(schedule.at(now), now);
  return true;
}

void SupervisorNode::check_health() {
  for (Robot& robot : robots_) robot.message.check_health(notify_);
}

Summary SupervisorNode::finish() {
  return recorder_.finish(is_done_ ? Status::done : Status::interrupted, {}, [this] { return !is_done_; });
}

}  // namespace lento::ros2
