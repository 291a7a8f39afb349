#include <fmt/format.h>

#include "runtime/ros2/supervisor/schedule_keeper.hpp"
#include "runtime/scenario/plan_parts.hpp"
#include <lento/runtime/scenario/read_scenario.hpp>

namespace lento::ros2 {
namespace {

Mask running_in(const FleetSight& sight) {
  Mask running;
  for (const FleetSight::Robot& robot : sight.robots) running.push_back(robot.is_running);
  return running;
}

}  // namespace

ScheduleKeeper::ScheduleKeeper(const FleetPlan& fleet, Transport& transport, Notify notify)
    : fleet_(fleet),
      notify_(std::move(notify)),
      command_topic_(transport.resolved(fleet.shared_topic("command"))),
      told_(text_topic(transport, fleet.shared_topic("schedule"), Direction::write, Delivery::latched)),
      heard_(text_topic(transport, fleet.shared_topic("schedule"), Direction::read, Delivery::latched)),
      goals_(transport, {fleet.shared_topic("goal"), MessageType::pose_stamped, Direction::read, Delivery::queued}),
      answers_(status_topic(transport, fleet.shared_topic("status"), Direction::write)),
      schedule_(fleet.plan) {}

void ScheduleKeeper::publish() { told_.write(schedule_.text(fleet_.plan, leaps_)); }

void ScheduleKeeper::follow_leaps(Nanoseconds leaps) {
  if (leaps == leaps_) return;
  notify_(Level::warning,
          fmt::format("the robots' time has leapt by {:+.2f} s, and the schedule with it; check their clocks",
                      seconds_of(leaps - leaps_)));
  leaps_ = leaps;
  schedule_.outrank(schedule_);  // Robots may have leapt into any of its phases meanwhile.
  publish();
}

bool ScheduleKeeper::hand_out_places(const FleetSight& sight) {
  bool has_changed = false;
  // A timeout ahead, so that all have their places when the phase starts.
  for (; schedule_.next_handout() <= sight.fleet_time + fleet_.timeout_nanoseconds(); has_changed = true) {
    schedule_.hand_out_places(fleet_.plan, sight.states, running_in(sight));
    ++schedule_.count;
  }
  return has_changed;
}

void ScheduleKeeper::deal_again(const FleetSight& sight) {
  const Plan& plan = fleet_.plan;
  if (plan.scenario.place_choice != PlaceChoice::nearest || sight.step < next_deal_) return;
  next_deal_ = sight.step.value() + steps_between_deals(plan);
  if (!schedule_.deal_again(plan, sight.states, running_in(sight), sight.fleet_time, path_steps(sight),
                            sight.fleet_time))
    return;
  schedule_.take_up_deals(sight.fleet_time);
  ++schedule_.count;
  publish();
}

double ScheduleKeeper::waited_steps(const FleetSight& sight) const {
  const Order& order = schedule_.at(sight.fleet_time);
  const double waited = order.wait ? sight.path_start - static_cast<double>(order.at + sight.leaps) : 0;
  return std::max(waited, 0.0) / static_cast<double>(fleet_.period_nanoseconds());
}

double ScheduleKeeper::path_steps(const FleetSight& sight) const {
  const Nanoseconds elapsed = sight.fleet_time - schedule_.at(sight.fleet_time).at;
  return static_cast<double>(elapsed) / static_cast<double>(fleet_.period_nanoseconds()) - waited_steps(sight);
}

void ScheduleKeeper::begin(const FleetSight& sight) {
  schedule_ = LeaderSchedule(fleet_.plan, sight.fleet_time, fleet_.period_nanoseconds(), sight.highest_epoch);
  hand_out_places(sight);
  publish();
}

void ScheduleKeeper::outrank_others(const FleetSight& sight) {
  while (const auto text = heard_.take<std::string>()) {
    try {
      if (LeaderSchedule::count_of(heard_.name(), *text) <= schedule_.count) continue;
      schedule_.outrank({fleet_.plan, heard_.name(), *text});
      publish();
    } catch (const InputError& error) {
      notify_(Level::warning, fmt::format("a schedule is ignored: {}", error.what()));
    }
  }
  // Robots may be a little ahead, but a later epoch than that is from a stray message, and nobody would lead in it.
  if (sight.highest_epoch <= schedule_.at(sight.fleet_time + fleet_.timeout_nanoseconds()).epoch) return;
  notify_(Level::warning, "a robot is in an epoch that is not on the schedule, so the leaders start afresh");
  schedule_.outrank(sight.highest_epoch, sight.fleet_time);
  publish();
}

std::string ScheduleKeeper::change(const FleetSight& sight, const std::function<Order(const Order&)>& successor_of) {
  const Order& before = schedule_.at(sight.fleet_time);
  Order held{before.held(path_steps(sight)), before.epoch};
  held.at = 0;
  try {
    Order order = successor_of(held);
    const auto has_other_input = [&](const PlannedLeader& leader) { return leader.input != held.leaders[0].input; };
    if (fleet_.follows_a_pose() &&
        (!order.path.empty() || (order.leaders != held.leaders && std::ranges::any_of(order.leaders, has_other_input))))
      throw InputError({fleet_.followed_topic()}, "the input follows this topic",
                       "move that pose, or change only the leaders or the formation");
    order.awaits_places = hands_out_places(fleet_.plan, order);
    schedule_.start(std::move(order), sight.fleet_time);
    hand_out_places(sight);
    publish();
    return {};
  } catch (const InputError& error) {
    notify_(Level::warning, fmt::format("a command is ignored: {}", error.what()));
    return error.what();
  }
}

Goal ScheduleKeeper::goal_in(const StampedPose& pose, const Order& before) const {
  if (!is_usable(pose.position)) throw InputError({goals_.name()}, "the goal is not finite", "give it in meters");
  fleet_.require_shared_frame(goals_.name(), pose.frame);
  Goal goal{Value(pose.position.data(), pose.position.data() + fleet_.plan.dimension)};
  if (!before.turn) return goal;
  const std::optional<double> yaw = yaw_of(pose.orientation);
  if (!yaw) throw InputError({goals_.name()}, "the goal's orientation is zero or not finite", "give a unit quaternion");
  goal.turn = *yaw / radians_per_degree;
  return goal;
}

Order ScheduleKeeper::order_for_goal(Order before, const Goal& goal) const {
  constexpr double full_turn = 360;
  if (goal.turn && !fleet_.plan.scenario.body)
    throw InputError({command_topic_}, "only a formation of bodies turns", "add a body, or leave the turn out");
  if (goal.turn && !before.turn) before.turn = 0;
  Order order = with_new_input(before, goal.input);
  if (before.turn)
    order.turn = *before.turn + std::remainder(goal.turn.value_or(*before.turn) - *before.turn, full_turn);
  const Scenario& scenario = fleet_.plan.scenario;
  if (!scenario.map && !scenario.ros2.goal_speed) return order;

  Order routed{plan_phase(fleet_.plan, {.agents = fleet_.plan.network().names_of(before.agents()),
                                        .input = before.leaders[0].input,
                                        .gain = before.gain,
                                        .reselect = false,
                                        .destination = Destination{order.leaders[0].input, scenario.ros2.goal_speed},
                                        .wait = before.wait})};
  routed.turn = before.turn;
  // It turns evenly along the whole route.
  for (PlannedWaypoint& point : routed.path) {
    if (before.turn)
      point.turn = std::lerp(*before.turn, order.turn.value(), point.steps > 0 ? point.steps / routed.path_steps() : 0);
  }
  if (before.turn) routed.path.back().turn = order.turn;
  return routed;
}

Nanoseconds ScheduleKeeper::patience_for(const FleetSight& sight) const {
  constexpr double spare_seconds = 60;
  constexpr double detours = 4;
  const Plan& plan = fleet_.plan;
  const Order& order = schedule_.at(sight.fleet_time);
  const Eigen::MatrixXd places = agreed_resting_states(plan, order.held()).value_or(sight.states);
  double seconds = 0;
  for (AgentId agent = 0; agent < plan.graph().agents(); ++agent) {
    const double speed = fleet_.speed_limit(agent);
    seconds = std::max(seconds, (places.col(agent) - sight.states.col(agent)).norm() / speed);
  }
  seconds += order.path_steps() * seconds_of(fleet_.period_nanoseconds());
  return std::llround(std::min(spare_seconds + detours * seconds, seconds_of(latest_time) / 2) * one_second);
}

void ScheduleKeeper::answer(std::string_view request, const FleetSight& sight) {
  const std::string_view number = request.substr(0, request.find(' '));
  const auto ticket = static_cast<Nanoseconds>(parse_count(number).value_or(0));
  auto [given, is_new] = answers_given_.try_emplace(ticket, NodeStatus{.ticket = ticket});
  NodeStatus& answer = given->second;
  if (is_new) {
    answer.message = sight.is_stopped ? "the fleet is stopped" : change(sight, [&](const Order& before) {
      return order_for_goal(before, Goal::from(request.substr(number.size()), fleet_.plan.dimension, {command_topic_}));
    });
    answer.state = answer.message.empty() ? NodeStatus::State::driving : NodeStatus::State::refusing;
    answer.destination = destination_of(schedule_.at(sight.fleet_time));
    answer.patience = patience_for(sight);
  }
  answers_.write(diagnostic_of(answer, 0));
}

void ScheduleKeeper::obey(const std::vector<std::string>& commands, const FleetSight& sight) {
  const Plan& plan = fleet_.plan;
  if (hand_out_places(sight)) publish();
  for (const std::string& command : commands) {
    if (command.starts_with(goto_word)) {
      answer(std::string_view(command).substr(goto_word.size()), sight);
      continue;
    }
    change(sight, [&](const Order& before) {
      return Order{plan_phase(plan, parse_phase(command_topic_, command, plan.described(before)))};
    });
  }
  while (const auto goal = goals_.take<StampedPose>())
    change(sight, [&](const Order& before) { return order_for_goal(before, goal_in(*goal, before)); });
}

}  // namespace lento::ros2
