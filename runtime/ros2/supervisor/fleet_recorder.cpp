#include <utility>

#include <fmt/format.h>

#include "agents/map/grid.hpp"
#include "runtime/ros2/supervisor/fleet_recorder.hpp"
#include "runtime/scenario/surroundings.hpp"

namespace lento::ros2 {
namespace {

Eigen::Vector3d in_space(const Vector& place) { return {place[0], place[1], place.size() > 2 ? place[2] : 0}; }

Mask located_in(const FleetSight& sight) {
  Mask located;
  for (const FleetSight::Robot& robot : sight.robots) located.push_back(robot.is_located);
  return located;
}

}  // namespace

FleetRecorder::FleetRecorder(const FleetPlan& fleet, const std::filesystem::path& folder, Transport& transport,
                             Notify notify)
    : fleet_(fleet),
      plan_(fleet.plan),
      notify_(std::move(notify)),
      command_topic_(transport.resolved(fleet.shared_topic("command"))),
      schedule_(fleet, transport, [this](Level, const std::string& text) { warn(text); }),
      markers_(transport, {fleet.shared_topic("markers"), MessageType::markers, Direction::write, Delivery::reliable}),
      recorder_(plan_, {folder, {}, plan_.graph().agents(), true}) {
  for (AgentId agent = 0; agent < plan_.graph().agents(); ++agent) {
    possible_sources_.push_back(fleet.possible_sources(agent));
    recorded_links_.push_back(fleet.first_links(agent));
  }
}

void FleetRecorder::warn(const std::string& text) {
  notify_(Level::warning, text);
  recorder_.warn(text);
}

void FleetRecorder::take_command(std::string command) {
  constexpr std::size_t most_waiting = 32;
  if (waiting_commands_.size() == most_waiting) waiting_commands_.erase(waiting_commands_.begin());
  waiting_commands_.push_back(std::move(command));
}

void FleetRecorder::begin(const FleetSight& sight) {
  has_begun_ = true;
  schedule_.begin(sight);
  notify_(Level::info,
          fmt::format("recording; commands go to {} and goals to {}", command_topic_, schedule_.goal_topic()));
  recorder_.start(schedule_.order_at(sight.fleet_time), sight.states);
  const std::vector<AgentId> missing = ids_where(located_in(sight), false);
  if (missing.empty()) return;
  warn(fmt::format("not heard: {}{}", list_some(plan_.network().names_of(missing)),
                   plan_.scenario.spacing ? "; the others stand until they are, or until --waive" : ""));
}

void FleetRecorder::record_links(AgentId agent, const std::string& before, const std::string& links) {
  using enum Observation::Kind;
  for (std::size_t index = 0; index < possible_sources_[agent].size(); ++index) {
    const char link = links[index];
    if (link != before[index])
      recorder_.note({agent, possible_sources_[agent][index],
                      link == link_kept      ? kept
                      : link == link_dropped ? dropped
                                             : gone});
  }
  if (has_mark(links, jammed_mark) != has_mark(before, jammed_mark))
    recorder_.note({agent, nobody, has_mark(links, jammed_mark) ? jammed : freed});
  if (has_mark(links, blocked_mark) != has_mark(before, blocked_mark))
    recorder_.note({agent, nobody, has_mark(links, blocked_mark) ? blocked : unblocked});
}

void FleetRecorder::record_changes(const FleetSight& sight) {
  if (sight.is_stopped != was_stopped_) warn(sight.is_stopped ? "the fleet is stopped" : "the fleet resumes");
  was_stopped_ = sight.is_stopped;
  if (sight.has_rival && !has_told_of_rival_) warn("another supervisor is running; end one of them");
  has_told_of_rival_ = has_told_of_rival_ || sight.has_rival;
  for (AgentId agent = 0; agent < sight.robots.size(); ++agent) {
    const FleetSight::Robot& robot = sight.robots[agent];
    if (robot.is_running != recorder_.running()[agent]) recorder_.note_running(agent, robot.is_running);
    record_links(agent, recorded_links_[agent], robot.links);
    recorded_links_[agent] = robot.links;
  }
  recorder_.flush();
}

Order FleetRecorder::followed_order(const FleetSight& sight) const {
  const Order& planned = schedule_.order_at(sight.fleet_time);
  const Eigen::Vector3d position = position_of(sight.followed.value());
  Order order = with_new_input(planned, Value(position.data(), position.data() + plan_.dimension));
  order.at = sight.fleet_time;
  if (planned.turn) order.turn = sight.followed->yaw / radians_per_degree;
  return order;
}

void FleetRecorder::show(const FleetSight& sight) {
  constexpr double usual_diameter = 0.3;
  if (sight.steady - shown_at_ < one_second / 10 || markers_.matched() == 0) return;
  shown_at_ = sight.steady;
  const Order followed = sight.followed ? followed_order(sight) : Order();
  const Order& order = sight.followed ? followed : schedule_.order_at(sight.fleet_time);
  FleetView view{fleet_.world_frame(), plan_.scenario.spacing.value_or(usual_diameter)};
  for (const AgentId agent : ids_where(located_in(sight), true)) {
    const FleetSight::Robot& robot = sight.robots[agent];
    const Eigen::Vector3d place = in_space(sight.states.col(agent));
    view.robots.push_back({plan_.network().names[agent], place, order.find(agent) != nullptr, !robot.is_running});
    for (std::size_t index = 0; index < possible_sources_[agent].size() && robot.is_running; ++index) {
      const AgentId source = possible_sources_[agent][index];
      if (robot.links[index] == link_kept && sight.robots[source].is_running)
        view.links.push_back({in_space(sight.states.col(source)), place});
    }
  }
  const double steps = has_begun_ && !sight.followed ? schedule_.path_steps(sight) : 0;
  for (const PlannedLeader& leader : order.leaders) view.goals.push_back(in_space(order.input_of(leader, steps)));
  if (const auto places = order.awaits_places ? std::nullopt : agreed_resting_states(plan_, order.held(steps))) {
    for (const auto& place : places->colwise()) view.places.push_back(in_space(place));
  }
  view.obstacles = obstacles_of(plan_.scenario, Known::mapped);
  view.arena = sides_of(plan_.scenario);
  constexpr std::uint64_t views_between_maps = 20;
  if (plan_.scenario.map && views_++ % views_between_maps == 0) view.outline = outline_of(*plan_.scenario.map);
  markers_.write(view);
}

void FleetRecorder::take(const FleetSight& sight) {
  if (!sight.step) return show(sight);
  recorder_.set_located(located_in(sight));
  recorder_.set_estimates(sight.estimates);
  if (has_begun_) {
    recorder_.advance(*sight.step, sight.states);
    if (sight.step == plan_.steps) return;
    schedule_.follow_leaps(sight.leaps);
    // Two that outbid each other would toss the robots to and fro.
    if (!sight.has_rival) schedule_.outrank_others(sight);
    schedule_.obey(std::exchange(waiting_commands_, {}), sight);
    if (recorder_.is_anyone_jammed() && !sight.is_stopped && !fleet_.follows_a_pose()) schedule_.deal_again(sight);
  } else {
    begin(sight);
  }
  // A phase is recorded as it was planned for its first step, and from then on with the pose that is followed.
  const Order& planned = schedule_.order_at(sight.fleet_time);
  if (sight.followed && planned.at == recorded_phase_at_) {
    recorder_.follow(followed_order(sight));
  } else {
    recorder_.follow(planned);
  }
  recorded_phase_at_ = planned.at;
  recorder_.note({.kind = Observation::Kind::waited, .value = schedule_.waited_steps(sight)});
  record_changes(sight);
  show(sight);
}

Summary FleetRecorder::finish(Status status) {
  return recorder_.finish(status, {}, [status] { return status != Status::done; });
}

}  // namespace lento::ros2
