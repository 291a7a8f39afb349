#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>

#include <lento/runtime/network/graph.hpp>

namespace lento {
namespace {

/// Where each agent's links start once they are grouped by one end.
std::vector<LinkId> group_starts(std::size_t agents, std::span<const Link> links, AgentId Link::*end) {
  std::vector<LinkId> starts(agents + 1);
  for (const Link& link : links) ++starts[link.*end + 1];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  return starts;
}

}  // namespace

std::vector<AgentId> ids_where(const Mask& mask, bool value) {
  std::vector<AgentId> ids;
  for (AgentId id = 0; id < mask.size(); ++id) {
    if (mask[id] == value) ids.push_back(id);
  }
  return ids;
}

Graph::Graph(std::size_t agents, std::vector<Link> links) : links_(links.size()) {
  std::vector<LinkId> ends = group_starts(agents, links, &Link::target);
  for (const Link& link : links) links_[ends[link.target]++] = link;
  links = {};

  // Sorting by weight too makes the sum of duplicates independent of their order in a file.
  const auto by_source = [](const Link& left, const Link& right) {
    return std::tie(left.source, left.weight) < std::tie(right.source, right.weight);
  };
  auto written = links_.begin();
  auto next = links_.begin();
  for (std::size_t target = 0; target < agents; ++target) {
    const auto end = links_.begin() + ends[target];
    std::sort(next, end, by_source);
    while (next != end) {
      Link merged = *next++;
      while (next != end && next->source == merged.source) merged.weight += (next++)->weight;
      if (merged.source != merged.target && merged.weight != 0) *written++ = merged;
    }
  }
  links_.erase(written, links_.end());
  first_link_ = group_starts(agents, links_, &Link::target);
}

const Link* Graph::find(AgentId source, AgentId target) const {
  const std::span<const Link> candidates = links_into(target);
  const auto found = std::partition_point(candidates.begin(), candidates.end(),
                                          [&](const Link& link) { return link.source < source; });
  return found != candidates.end() && found->source == source ? &*found : nullptr;
}

double Graph::degree(AgentId target) const {
  double sum = 0;
  for (const Link& link : links_into(target)) sum += std::abs(link.weight);
  return sum;
}

Graph Graph::with_links(const Mask& kept) const {
  Graph reduced;
  reduced.links_ = masked(links_, kept);
  reduced.first_link_ = group_starts(agents(), reduced.links_, &Link::target);
  return reduced;
}

Graph Graph::with_agents(const Mask& kept) const {
  std::vector<AgentId> new_id(agents());
  AgentId count = 0;
  for (AgentId agent = 0; agent < agents(); ++agent) new_id[agent] = kept[agent] ? count++ : 0;
  std::vector<Link> links;
  for (const Link& link : links_) {
    if (kept[link.source] && kept[link.target])
      links.push_back({new_id[link.source], new_id[link.target], link.weight});
  }
  return {count, std::move(links)};
}

Outgoing::Outgoing(const Graph& graph)
    : links_(graph.links().size()), first_(group_starts(graph.agents(), graph.links(), &Link::source)) {
  std::vector<LinkId> next = first_;
  for (const Link& link : graph.links()) links_[next[link.source]++] = graph.id_of(link);
}

}  // namespace lento
