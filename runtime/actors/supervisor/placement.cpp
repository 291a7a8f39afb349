#include <algorithm>
#include <cmath>

#include "runtime/actors/supervisor/placement.hpp"
#include "runtime/network/partition.hpp"

namespace lento {

RunSettings settings_of(const Plan& plan) {
  constexpr double most_block_steps = 8;
  constexpr double live_block_seconds = 0.1;  // How old the news that subscribers get may be.
  const Scenario& scenario = plan.scenario;
  const double period = scenario.timing == Timing::live ? scenario.period.value_or(0) : 0;
  const double block_steps =
      period > 0 ? std::clamp(live_block_seconds / period, 1.0, most_block_steps) : most_block_steps;
  return {plan.rules,
          scenario.timing,
          scenario.faults.radio,
          scenario.seed,
          static_cast<std::uint32_t>(plan.dimension),
          plan.steps,
          static_cast<Step>(block_steps),
          std::llround(period * 1e9)};
}

Seating::Seating(const Graph& graph, Seat seats)
    : seat_of_(partition(graph, seats)), index_of_(graph.agents()), members_(seats) {
  for (AgentId agent = 0; agent < graph.agents(); ++agent) {
    index_of_[agent] = static_cast<std::uint32_t>(members_[seat_of_[agent]].size());
    members_[seat_of_[agent]].push_back(agent);
  }
}

Share Seating::share(const Plan& plan, Seat seat, const Eigen::MatrixXd& states, Step first_step) const {
  const Graph& graph = plan.graph();
  const Outgoing outgoing(graph);
  const auto value_of = [](const auto& column) { return Value(column.begin(), column.end()); };
  Share share{settings_of(plan), seat, seats(), first_step, {}, {}};
  share.agents.reserve(members_[seat].size());
  for (const AgentId agent : members_[seat]) {
    AgentSetup& setup = share.agents.emplace_back();
    setup.id = agent;
    setup.first_link = graph.first_link_into(agent);
    for (const Link& link : graph.links_into(agent)) setup.weights.push_back(link.weight);
    setup.listeners.reserve(outgoing.from(agent).size());
    for (const LinkId link : outgoing.from(agent)) {
      const AgentId target = graph.links()[link].target;
      setup.listeners.push_back({seat_of_[target], index_of_[target], link - graph.first_link_into(target)});
    }
    setup.state = value_of(states.col(agent));
    if (!plan.offsets.col(agent).isZero(0)) setup.offset = value_of(plan.offsets.col(agent));
    setup.records_tempo = plan.records_tempo[agent];
  }
  for (const PlannedEvent& event : plan.events) {
    if (seat_of_[event.agent] == seat) share.agents[index_of_[event.agent]].events.push_back(event);
  }
  return share;
}

}  // namespace lento
