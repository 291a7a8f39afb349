#include "agents/rules/rule.hpp"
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

Order with_new_input(const Order& order, const Value& input) {
  Order changed{order.held(), order.epoch};
  changed.reselect = false;
  changed.is_new_input = true;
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
  }
  for (*place = std::move(order); ++place != orders.end();) put_after(*(place - 1), *place);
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
