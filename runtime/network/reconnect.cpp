#include <queue>

#include "runtime/network/reconnect.hpp"

namespace lento {

std::vector<LinkId> reconnecting_links(const Graph& graph, std::span<const AgentId> leaders, const Mask& kept,
                                       const std::function<double(const Link&)>& merit) {
  struct Candidate {
    double merit;
    LinkId link;

    bool operator<(const Candidate& other) const {
      return merit != other.merit ? merit < other.merit : link > other.link;
    }
  };
  const Outgoing outgoing(graph);
  Mask reached(graph.agents());
  std::priority_queue<Candidate> candidates;
  std::vector<AgentId> frontier;
  const auto reach = [&](AgentId agent) {
    if (!reached[agent]) frontier.push_back(agent);
    reached[agent] = true;
  };
  for (const AgentId leader : leaders) reach(leader);

  std::vector<LinkId> added;
  while (!frontier.empty() || !candidates.empty()) {
    if (frontier.empty()) {
      const LinkId best = candidates.top().link;
      candidates.pop();
      if (!reached[graph.links()[best].target]) added.push_back(best);
      reach(graph.links()[best].target);
      continue;
    }
    const AgentId agent = frontier.back();
    frontier.pop_back();
    for (const LinkId id : outgoing.from(agent)) {
      const Link& link = graph.links()[id];
      if (kept[id]) reach(link.target);
      if (!reached[link.target]) candidates.push({merit(link), id});
    }
  }
  return added;
}

}  // namespace lento
