#include <cmath>

#include "runtime/network/reconnect.hpp"
#include <lento/runtime/network/spectrum/fsn.hpp>

namespace lento {
namespace {

/// Gives each stranded follower the link that came closest to being kept.
std::vector<LinkId> links_to_restore(const Graph& graph, const Plant& plant, const SlowestMode& mode,
                                     const Mask& kept) {
  std::vector<AgentId> leaders;
  for (AgentId agent = 0; agent < graph.agents(); ++agent) {
    if (plant.gains[agent] > 0) leaders.push_back(agent);
  }
  return reconnecting_links(graph, leaders, kept,
                            [&](const Link& link) { return mode.log_tempo(link.target, link.source); });
}

}  // namespace

Mask fsn_links(const Graph& graph, const Plant& plant, const SlowestMode& mode) {
  constexpr double tie = 1e-9;
  Mask kept(graph.links().size());
  for (const Link& link : graph.links()) kept[graph.id_of(link)] = mode.log_tempo(link.target, link.source) > tie;
  for (const LinkId link : links_to_restore(graph, plant, mode, kept)) kept[link] = true;
  return kept;
}

Mask fsn_tree(const Graph& graph, const Plant& plant, const SlowestMode& mode) {
  const Mask selected = fsn_links(graph, plant, mode);
  Mask kept(selected.size());
  const auto set_parent = [&](const Link& parent) {
    for (const Link& link : graph.links_into(parent.target)) kept[graph.id_of(link)] = &link == &parent;
  };
  for (AgentId agent = 0; agent < graph.agents(); ++agent) {
    const Link* heaviest = nullptr;
    for (const Link& link : graph.links_into(agent)) {
      if (selected[graph.id_of(link)] && (heaviest == nullptr || std::abs(link.weight) > std::abs(heaviest->weight)))
        heaviest = &link;
    }
    if (heaviest != nullptr && plant.gains[agent] == 0) set_parent(*heaviest);
  }
  // Restored ties can close a loop of parents.
  for (const LinkId link : links_to_restore(graph, plant, mode, kept)) set_parent(graph.links()[link]);
  return kept;
}

}  // namespace lento
