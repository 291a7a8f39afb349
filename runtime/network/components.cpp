#include <algorithm>
#include <limits>

#include "runtime/base/hurry.hpp"
#include <lento/runtime/network/components.hpp>

namespace lento {

// Tarjan's algorithm, walking upstream, with a stack of its own so that a long path cannot overflow the thread's.
Components::Components(const Graph& graph) {
  constexpr double cost_of_a_visit = 100;  // With that of going through the components, which always follows.
  Hurry::spend(cost_of_a_visit * static_cast<double>(graph.agents() + graph.links().size()));
  constexpr std::uint32_t unset = std::numeric_limits<std::uint32_t>::max();
  struct Visit {
    AgentId agent;
    LinkId next_link;
    std::uint32_t order;
  };
  component_of_.assign(graph.agents(), unset);
  std::vector<std::uint32_t> lowest(graph.agents(), unset);
  std::vector<AgentId> open;
  std::vector<Visit> path;
  std::uint32_t visited = 0;
  const auto enter = [&](AgentId agent) {
    path.push_back({agent, graph.first_link_into(agent), lowest[agent] = visited++});
    open.push_back(agent);
  };
  const auto close_component = [&](AgentId root) {
    do {
      members_.push_back(open.back());
      open.pop_back();
      component_of_[members_.back()] = count();
    } while (members_.back() != root);
    std::sort(members_.begin() + first_.back(), members_.end());
    first_.push_back(static_cast<std::uint32_t>(members_.size()));
  };

  for (AgentId start = 0; start < graph.agents(); ++start) {
    if (lowest[start] == unset) enter(start);
    while (!path.empty()) {
      Visit& visit = path.back();
      if (visit.next_link == graph.first_link_into(visit.agent + 1)) {
        if (lowest[visit.agent] == visit.order) close_component(visit.agent);
        path.pop_back();
      } else if (const AgentId source = graph.links()[visit.next_link].source; lowest[source] == unset) {
        enter(source);
      } else {
        if (component_of_[source] == unset) lowest[visit.agent] = std::min(lowest[visit.agent], lowest[source]);
        ++visit.next_link;
      }
    }
  }
}

std::span<const AgentId> Components::largest() const {
  std::span<const AgentId> best;
  for (const std::uint32_t component : component_of_) {
    if (members(component).size() > best.size()) best = members(component);
  }
  return best;
}

std::vector<AgentId> must_lead(const Graph& graph, const Components& components) {
  Mask listens(components.count());
  for (const Link& link : graph.links()) {
    if (components.of(link.source) != components.of(link.target)) listens[components.of(link.target)] = true;
  }
  std::vector<AgentId> leaders;
  for (std::uint32_t component = 0; component < components.count(); ++component) {
    if (!listens[component]) leaders.push_back(components.members(component).front());
  }
  std::sort(leaders.begin(), leaders.end());
  return leaders;
}

std::vector<std::uint32_t> hops_from(const Graph& graph, const Outgoing& outgoing, std::span<const AgentId> leaders,
                                     const Mask& usable) {
  std::vector<std::uint32_t> hops(graph.agents(), unreached);
  std::vector<AgentId> frontier(leaders.begin(), leaders.end());
  for (const AgentId leader : leaders) hops[leader] = 0;
  for (std::size_t next = 0; next < frontier.size(); ++next) {
    for (const LinkId link : outgoing.from(frontier[next])) {
      if (!usable.empty() && !usable[link]) continue;
      const AgentId target = graph.links()[link].target;
      if (hops[target] != unreached) continue;
      hops[target] = hops[frontier[next]] + 1;
      frontier.push_back(target);
    }
  }
  return hops;
}

Mask reachable(const Graph& graph, const Outgoing& outgoing, std::span<const AgentId> leaders, const Mask& usable) {
  Mask reached;
  for (const std::uint32_t hops : hops_from(graph, outgoing, leaders, usable)) reached.push_back(hops != unreached);
  return reached;
}

}  // namespace lento
