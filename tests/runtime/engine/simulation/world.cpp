#include <algorithm>

#include "world.hpp"

namespace lento::test {

World::World(Graph links, const Rules& shared, Radio faults, Random dice)
    : graph(std::move(links)),
      outgoing(graph),
      rules(shared),
      radio(faults),
      random(dice),
      running(graph.agents(), true),
      intact(graph.links().size(), true),
      told_at_(graph.agents()) {
  for (AgentId agent = 0; agent < graph.agents(); ++agent)
    agents.push_back(fresh_agent(agent, Vector::Constant(1, random.uniform())));
  for (AgentId agent = 0; agent < graph.agents(); ++agent) send(agent);
}

Agent World::fresh_agent(AgentId agent, const Vector& state) const {
  std::vector<double> weights;
  for (const Link& link : graph.links_into(agent)) weights.push_back(link.weight);
  return {rules, weights, state};
}

void World::switch_leaders(std::vector<AgentId> chosen, std::uint32_t spread) {
  leaders = std::move(chosen);
  input = 4 * random.uniform() - 2;
  ++epoch_;
  Plant plant{std::vector<double>(graph.agents()),
              rules.dynamics == Dynamics::discrete ? std::optional(1.0) : std::nullopt};
  for (const AgentId leader : leaders) plant.gains[leader] = 1;
  selected_.clear();
  if (const auto mode = rules.selection == Selection::eigenvector ? SlowestMode::find(graph, plant) : std::nullopt) {
    selected_ = rules.tree ? fsn_tree(graph, plant, *mode) : fsn_links(graph, plant, *mode);
  }
  for (AgentId agent = 0; agent < graph.agents(); ++agent) {
    const bool must_know = spread == 0 || plant.gains[agent] > 0 || agents[agent].leads();
    told_at_[agent] = must_know || chance(random, 0.7) ? now + random.below(spread + 1) : never;
  }
}

void World::tell(AgentId agent) {
  const bool leads = std::find(leaders.begin(), leaders.end(), agent) != leaders.end();
  agents[agent].assign({epoch_, leads ? 1.0 : 0.0, Vector::Constant(1, input)});
  for (std::size_t slot = 0; !selected_.empty() && slot < graph.links_into(agent).size(); ++slot)
    agents[agent].preselect(slot, selected_[graph.first_link_into(agent) + slot]);
}

void World::restart(AgentId agent) {
  agents[agent] = fresh_agent(agent, agents[agent].state());
  running[agent] = true;
  tell(agent);
}

void World::send(AgentId agent) {
  for (const LinkId link : outgoing.from(agent)) {
    for (int copies = chance(random, radio.repeat) ? 2 : 1; copies > 0; --copies) {
      if (!chance(random, radio.loss))
        in_flight_.push_back({now + random.below(radio.most_delay + 1), link, agents[agent].message()});
    }
  }
}

void World::step() {
  for (AgentId agent = 0; agent < graph.agents(); ++agent) {
    if (told_at_[agent] == now) tell(agent);
  }
  std::erase_if(in_flight_, [&](const InFlight& flight) {
    const AgentId target = graph.links()[flight.link].target;
    if (flight.due <= now && intact[flight.link] && running[target])
      agents[target].receive(flight.link - graph.first_link_into(target), flight.message);
    return flight.due <= now;
  });
  if (rules.selection == Selection::tempo) {
    const auto is_done = [&](const Agent& agent) {
      return !running[static_cast<std::size_t>(&agent - agents.data())] ||
             (agent.epoch() == epoch_ && agent.tempo_status() != TempoStatus::measuring);
    };
    if (std::all_of(agents.begin(), agents.end(), is_done)) {
      for (Agent& agent : agents) agent.allow_pruning();
    }
  }
  std::vector<AgentId> stepped;
  for (AgentId agent = 0; agent < graph.agents(); ++agent) {
    if (!running[agent] || chance(random, radio.skip)) continue;
    agents[agent].step(now);
    stepped.push_back(agent);
  }
  ++now;
  for (const AgentId agent : stepped) send(agent);
}

Mask World::kept_links() const {
  Mask kept;
  for (const Agent& agent : agents) {
    for (const Source& source : agent.sources()) kept.push_back(source.kept);
  }
  return kept;
}

Mask World::reached_over(Mask links) const {
  for (const Link& link : graph.links()) {
    if (!intact[graph.id_of(link)] || !running[link.source] || !running[link.target]) links[graph.id_of(link)] = false;
  }
  std::vector<AgentId> roots = leaders;
  std::erase_if(roots, [&](AgentId leader) { return !running[leader]; });
  return reachable(graph, outgoing, roots, links);
}

}  // namespace lento::test
