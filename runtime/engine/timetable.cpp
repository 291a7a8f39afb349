#include <functional>
#include <utility>

#include "agents/motion/geometry.hpp"
#include "agents/nearest_places.hpp"
#include "agents/rules/rule.hpp"
#include "runtime/base/hurry.hpp"
#include "runtime/engine/timetable.hpp"
#include <lento/runtime/network/spectrum/fsn.hpp>

namespace lento {
namespace {

/// Whether all have stopped is asked at multiples of this, and pruning starts as many steps later. So agents can run
/// ahead of the answer, and the result does not depend on how far they have.
constexpr Step prune_lag_steps = 8;

void put_after(const Order& before, Order& order) {
  order.reselect = order.reselect || !order.is_led_as(before);
  order.epoch = order.reselect ? std::max(order.epoch, before.epoch + 1) : before.epoch;
  order.prune_at = order.reselect ? endless : before.prune_at;
  if (!order.reselect) order.selected = before.selected;
  if (!order.turn) order.turn = before.held(static_cast<double>(order.at - before.at)).turn;
  if (order.has_own_offsets) return;
  order.offsets = before.offsets;
  order.dealt_offsets = before.dealt_offsets;
  order.dealt_at = before.dealt_at;
}

/// For each of `agents`, one of the `free` columns of `places`, which is then free no more.
std::vector<AgentId> take_nearest(const Plan& plan, const Eigen::MatrixXd& states, const std::vector<AgentId>& agents,
                                  const Eigen::MatrixXd& places, Mask& free) {
  const std::vector<AgentId> offered = ids_where(free, true);
  std::vector<AgentId> taken;
  for (const std::size_t index :
       deal_places(states(Eigen::all, agents), places(Eigen::all, offered), Hurry::spend, plan.map.get())) {
    taken.push_back(offered[index]);
    free[offered[index]] = false;
  }
  return taken;
}

}  // namespace

Order order_for(const Plan& plan, PlannedPhase phase, Epoch epoch) {
  Order order{std::move(phase), epoch};
  if (!rule_of(plan.rules.selection).needs_central_links) return order;
  const Plant plant = plan.plant_of(order);
  if (const std::optional<SlowestMode> mode = SlowestMode::find(plan.graph(), plant))
    order.selected = (plan.rules.tree ? fsn_tree : fsn_links)(plan.graph(), plant, *mode);
  return order;
}

std::optional<Role> role_in(const Order& order, AgentId agent, const Agent& state, double steps, double pace) {
  const PlannedLeader* leader = order.find(agent);
  if (leader == nullptr)
    return state.epoch() < order.epoch || state.leads() ? std::optional(Role{order.epoch}) : std::nullopt;
  Role role{order.epoch, order.gain, order.input_of(*leader, steps), {}, order.turn_at(steps) * radians_per_degree};
  if (steps < order.path_steps()) {
    role.destination = order.input_of(*leader, HUGE_VAL);
    role.destination_turn = order.turn_at(HUGE_VAL) * radians_per_degree;
  }
  // The rates are those over the coming step, and a jump of the path has none.
  const std::span<const PlannedWaypoint> leg = order.leg_at(steps);
  if (leg.empty()) return role;
  const double leg_steps = std::max(leg[1].steps - leg[0].steps, 1.0);
  const double first_turn = order.turn.value_or(0);
  if (leader->on_path) role.rate = (to_vector(leg[1].input) - to_vector(leg[0].input)) / leg_steps * pace;
  role.turn_rate =
      (leg[1].turn.value_or(first_turn) - leg[0].turn.value_or(first_turn)) * radians_per_degree / leg_steps * pace;
  return role;
}

void pass_on_selection(const Order& order, Ticks now, LinkId first_link, Agent& agent) {
  if (agent.epoch() != order.epoch) return;
  for (std::size_t slot = 0; !order.selected.empty() && slot < agent.sources().size(); ++slot)
    agent.preselect(slot, order.selected[first_link + slot]);
  if (now >= order.prune_at) agent.allow_pruning();
}

Step steps_between_deals(const Plan& plan) {
  constexpr double spacings = 3;
  constexpr double steps_for_an_agent = 4;  // So that dealing takes no longer than the steps between.
  constexpr Step whole_blocks = 12;
  const Scenario& scenario = plan.scenario;
  const double steps =
      std::max(spacings * scenario.spacing.value_or(0) / scenario.max_speed.value() / plan.step_length(),
               steps_for_an_agent * plan.graph().agents());
  return whole_blocks * static_cast<Step>(std::ceil(std::min(steps, 1e9) / whole_blocks));
}

Order with_new_input(const Order& order, const Value& input) {
  Order changed{order.held(), order.epoch};
  changed.reselect = false;
  changed.is_new_input = true;
  changed.turn.reset();
  changed.has_own_offsets = false;
  for (PlannedLeader& leader : changed.leaders) leader.input = input;
  return changed;
}

Step Timetable::fixed_until(Step known) { return (known / prune_lag_steps + 2) * prune_lag_steps; }

void Timetable::insert(Order order) {
  if (orders.empty()) return orders.push_back(std::move(order));
  auto place = phase_at(orders, order.at);
  put_after(*place, order);
  if (place->at < order.at) {
    place = orders.emplace(place + 1);
  } else {
    order.reselect = order.reselect || place->reselect;
    order.awaits_places = order.awaits_places || place->awaits_places;
    order.has_own_offsets = order.has_own_offsets || place->has_own_offsets;
  }
  for (*place = std::move(order); ++place != orders.end();) put_after(*(place - 1), *place);
}

Ticks Timetable::next_handout() const {
  const auto order = std::find_if(orders.begin(), orders.end(), std::mem_fn(&Order::awaits_places));
  return order != orders.end() ? order->at : endless;
}

void Timetable::hand_out_places(const Plan& plan, const Eigen::MatrixXd& states, const Mask& running) {
  auto order = std::find_if(orders.begin(), orders.end(), std::mem_fn(&Order::awaits_places));
  const Eigen::MatrixXd places = plan.turned_offsets(*order).colwise() + order->input_of(order->leaders[0], 0);
  Eigen::MatrixXd offsets(places.rows(), places.cols());
  Mask free(running.size(), true);
  order->awaits_places = false;  // If a Hurry cuts this short, all keep the places that they have.
  for (const bool runs : {true, false}) {
    const std::vector<AgentId> agents = ids_where(running, runs);
    offsets(Eigen::all, agents) = plan.offsets_of(*order)(Eigen::all, take_nearest(plan, states, agents, places, free));
  }
  do {
    order->offsets.assign(offsets.data(), offsets.data() + offsets.size());
    ++order;
  } while (order != orders.end() && !order->has_own_offsets);
}

bool Timetable::deal_again(const Plan& plan, const Eigen::MatrixXd& states, const Mask& running, Ticks now,
                           double steps, Ticks from) {
  auto order = phase_at(orders, now);
  if (order->dealt_at != endless || order->awaits_places) return false;
  const Eigen::MatrixXd places =
      plan.turned_offsets(*order, steps).colwise() + order->input_of(order->leaders[0], steps);
  const std::vector<AgentId> agents = ids_where(running, true);
  Mask free = running;
  const std::vector<AgentId> taken = take_nearest(plan, states, agents, places, free);
  if (taken == agents) return false;
  Eigen::MatrixXd offsets = plan.offsets_of(*order);
  offsets(Eigen::all, agents) = plan.offsets_of(*order)(Eigen::all, taken);
  do {
    order->dealt_offsets.assign(offsets.data(), offsets.data() + offsets.size());
    order->dealt_at = from;
    ++order;
  } while (order != orders.end() && !order->has_own_offsets);
  return true;
}

void Timetable::take_up_deals(Ticks time) {
  for (auto order = phase_at(orders, time); order != orders.end() && order->dealt_at <= time; ++order) {
    order->offsets = std::exchange(order->dealt_offsets, {});
    order->dealt_at = endless;
  }
}

bool Timetable::note_all_stopped(Step step, std::optional<Step> soonest) {
  const Order& current = at(step - 1);
  if (current.prune_at != endless || (!soonest && step % prune_lag_steps != 0)) return false;
  for (Order& order : orders) {
    if (order.epoch == current.epoch) order.prune_at = soonest.value_or(step + prune_lag_steps);
  }
  return true;
}

}  // namespace lento
