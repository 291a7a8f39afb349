#include <algorithm>

#include <lento/runtime/network/balance.hpp>

namespace lento {
namespace {

/// Joins the paths from two agents up to where they meet in a search tree.
std::vector<AgentId> cycle_through(const std::vector<AgentId>& parent, AgentId one, AgentId other) {
  const auto path_from_root = [&](AgentId agent) {
    std::vector<AgentId> path{agent};
    while (parent[path.back()] != path.back()) path.push_back(parent[path.back()]);
    std::reverse(path.begin(), path.end());
    return path;
  };
  const std::vector<AgentId> down = path_from_root(one);
  const std::vector<AgentId> up = path_from_root(other);
  const auto [down_rest, up_rest] = std::mismatch(down.begin(), down.end(), up.begin(), up.end());
  std::vector<AgentId> cycle(down_rest - 1, down.end());
  cycle.insert(cycle.end(), up.rbegin(), std::make_reverse_iterator(up_rest));
  return cycle;
}

}  // namespace

Balance find_balance(const Graph& graph) {
  Balance balance{Mask(graph.agents()), {}};
  const auto links = graph.links();
  if (std::none_of(links.begin(), links.end(), [](const Link& link) { return link.weight < 0; })) return balance;

  const Outgoing outgoing(graph);
  const AgentId unseen = graph.agents();
  std::vector<AgentId> parent(graph.agents(), unseen);
  std::vector<AgentId> queue;
  const auto cross = [&](AgentId from, AgentId to, double weight) {
    const bool opposed = balance.opposed[from] != (weight < 0);
    if (parent[to] == unseen) {
      parent[to] = from;
      balance.opposed[to] = opposed;
      queue.push_back(to);
    } else if (balance.opposed[to] != opposed && balance.balanced()) {
      balance.odd_cycle = cycle_through(parent, from, to);
    }
  };
  std::size_t next = 0;
  for (AgentId root = 0; root < graph.agents(); ++root) {
    if (parent[root] == unseen) cross(root, root, 1);
    for (; next < queue.size(); ++next) {
      const AgentId agent = queue[next];
      for (const Link& link : graph.links_into(agent)) cross(agent, link.source, link.weight);
      for (const LinkId link : outgoing.from(agent)) cross(agent, links[link].target, links[link].weight);
    }
  }
  return balance;
}

}  // namespace lento
