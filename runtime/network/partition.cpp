#include <metis.h>

#include <lento/runtime/network/partition.hpp>

namespace lento {

std::vector<std::uint32_t> partition(const Graph& graph, std::uint32_t parts) {
  std::vector<std::uint32_t> part_of(graph.agents());
  for (AgentId agent = 0; agent < graph.agents(); ++agent)
    part_of[agent] = static_cast<std::uint32_t>(std::uint64_t{agent} * parts / graph.agents());
  constexpr std::uint32_t least_per_part = 8;  // METIS leaves parts empty below this, and prints about it.
  if (parts == 1 || graph.agents() / parts < least_per_part || graph.links().empty()) return part_of;

  // METIS wants an undirected graph. An edge weighs the number of links on it.
  std::vector<Link> both_ways;
  both_ways.reserve(2 * graph.links().size());
  for (const Link& link : graph.links())
    both_ways.insert(both_ways.end(), {{link.source, link.target, 1}, {link.target, link.source, 1}});
  const Graph undirected(graph.agents(), std::move(both_ways));
  std::vector<idx_t> starts;
  std::vector<idx_t> neighbors;
  std::vector<idx_t> weights;
  for (AgentId agent = 0; agent <= graph.agents(); ++agent)
    starts.push_back(static_cast<idx_t>(undirected.first_link_into(agent)));
  for (const Link& link : undirected.links()) {
    neighbors.push_back(static_cast<idx_t>(link.source));
    weights.push_back(static_cast<idx_t>(link.weight));
  }
  auto agents = static_cast<idx_t>(graph.agents());
  auto part_count = static_cast<idx_t>(parts);
  idx_t constraints = 1;
  idx_t crossing = 0;
  std::vector<idx_t> found(graph.agents());
  const int status =
      METIS_PartGraphRecursive(&agents, &constraints, starts.data(), neighbors.data(), nullptr, nullptr, weights.data(),
                               &part_count, nullptr, nullptr, nullptr, &crossing, found.data());
  Mask used(parts);
  for (const idx_t part : found) used[static_cast<std::size_t>(part)] = true;
  if (status == METIS_OK && ids_where(used, false).empty()) part_of.assign(found.begin(), found.end());
  return part_of;
}

}  // namespace lento
