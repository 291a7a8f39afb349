#pragma once

#include <algorithm>

#include <lento/agents/agent.hpp>
#include <lento/runtime/scenario/plan.hpp>

namespace lento {

/// The last of `phases` that has begun at `time`, or else the first.
[[nodiscard]] auto phase_at(auto& phases, Ticks time) {
  return std::partition_point(phases.begin() + 1, phases.end(), [&](const auto& one) { return one.at <= time; }) - 1;
}

/// A phase as the agents are told it. Its times are in their ticks: steps, or nanoseconds on robots.
struct Order : PlannedPhase {
  Epoch epoch = 0;
  Mask selected{};                      ///< By link, for Selection::eigenvector.
  Ticks prune_at = endless;             ///< For Selection::tempo.
  bool is_new_input = false;            ///< One of a stream, which is recorded as a path rather than as a phase each.
  bool awaits_places = false;           ///< Its offsets are yet to be handed out to the nearest.
  std::vector<double> dealt_offsets{};  ///< Dealt again after a jam. They replace `offsets` at `dealt_at`.
  Ticks dealt_at = endless;

  [[nodiscard]] const std::vector<double>& offsets_at(Ticks time) const {
    return time >= dealt_at ? dealt_offsets : offsets;
  }
};

/// With the links that Selection::eigenvector keeps: none if it does not converge, and the agents then keep all.
[[nodiscard]] Order order_for(const Plan& plan, PlannedPhase phase, Epoch epoch = 0);

/// What an order asks of `agent` that many steps along its path, if `state` needs to be told anything. Rates are for
/// each step, at that part of the path's speed.
[[nodiscard]] std::optional<Role> role_in(const Order& order, AgentId agent, const Agent& state, double steps,
                                          double pace);

/// Gives an agent what a central party has found for its rule. Its links are numbered from `first_link`.
void pass_on_selection(const Order& order, Ticks now, LinkId first_link, Agent& agent);

/// Whether that phase's places go to the nearest. The plan's first phase has a formation in any case.
[[nodiscard]] inline bool hands_out_places(const Plan& plan, const PlannedPhase& phase, bool is_first = false) {
  return plan.scenario.place_choice == PlaceChoice::nearest && (is_first || phase.has_own_offsets);
}

/// How many steps lie between two looks at whether places should be dealt again. A multiple of any block's.
[[nodiscard]] Step steps_between_deals(const Plan& plan);

/// The same leaders and links, with one input for all. In a timetable it gets the turn of that moment.
[[nodiscard]] Order with_new_input(const Order& order, const Value& input);

/// Who leads when, and the word to prune.
struct Timetable {
  /// The last step up to which the orders cannot change, given what the agents did before `known`.
  [[nodiscard]] static Step fixed_until(Step known);

  [[nodiscard]] const Order& at(Ticks time) const { return *phase_at(orders, time); }

  /// In place of any other at that time. Epochs are raised where selection has to start afresh.
  void insert(Order order);
  void forget_before(Ticks time) { orders.erase(orders.begin(), phase_at(orders, time)); }

  /// Hears that no agent was measuring when `step` began. Returns whether that gave the word to prune: after a fixed
  /// lag, or in a live run at `soonest`.
  bool note_all_stopped(Step step, std::optional<Step> soonest);

  /// The start of the first order that awaits its places; `endless` if none does.
  [[nodiscard]] Ticks next_handout() const;
  /// Gives that order's places to the agents at `states`: first to those that are `running`, then the rest to the
  /// others.
  void hand_out_places(const Plan& plan, const Eigen::MatrixXd& states, const Mask& running);
  /// Has those that are `running` swap the places of the order at `now`, whose path has come that many steps, from
  /// `from` on. Returns whether that brings them nearer.
  bool deal_again(const Plan& plan, const Eigen::MatrixXd& states, const Mask& running, Ticks now, double steps,
                  Ticks from);
  /// Makes the places that were dealt for `time` or before the orders' own.
  void take_up_deals(Ticks time);

  std::vector<Order> orders;
};

}  // namespace lento
