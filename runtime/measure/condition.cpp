#include <algorithm>

#include "runtime/measure/condition.hpp"
#include <lento/runtime/network/components.hpp>

namespace lento {

Mask Condition::working(const Graph& graph, Mask links) const {
  if (std::find(running.begin(), running.end(), false) == running.end() &&
      std::find(intact.begin(), intact.end(), false) == intact.end())
    return links;
  for (const Link& link : graph.links()) {
    if (!intact[graph.id_of(link)] || !running[link.source] || !running[link.target]) links[graph.id_of(link)] = false;
  }
  return links;
}

std::vector<AgentId> Condition::running_leaders(const PlannedPhase& phase) const {
  std::vector<AgentId> leaders = phase.agents();
  std::erase_if(leaders, [&](AgentId agent) { return !running[agent]; });
  return leaders;
}

Mask Condition::reached(const Graph& graph, const PlannedPhase& phase) const {
  return reachable(graph, Outgoing(graph), running_leaders(phase), working(graph, intact));
}

Mask Condition::carrying(const Graph& graph, const Mask& reached) const {
  Mask links = working(graph, kept);
  for (const Link& link : graph.links()) {
    if (!reached[link.source]) links[graph.id_of(link)] = false;
  }
  return links;
}

}  // namespace lento
