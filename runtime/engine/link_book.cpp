#include <utility>

#include "runtime/engine/link_book.hpp"
#include "runtime/scenario/links_in_range.hpp"

namespace lento {

bool LinkBook::set(AgentId source, AgentId target, std::optional<bool> kept) {
  std::vector<Entry>& entries = by_target_[target];
  auto entry =
      std::partition_point(entries.begin(), entries.end(), [&](const Entry& one) { return one.source < source; });
  if (entry == entries.end() || entry->source != source) {
    entry = entries.insert(entry, {source});
    ++links_;
  }
  const bool was_kept = std::exchange(entry->kept, kept.value_or(false));
  if (!kept) {
    entries.erase(entry);
    --links_;
  }
  return was_kept;
}

void LinkBook::set_cut(AgentId source, AgentId target, bool cut) {
  if (cut) cut_.insert({source, target});
  if (!cut) cut_.erase({source, target});
}

Graph LinkBook::graph(const Plan& plan) const {
  std::vector<Link> links;
  for (AgentId target = 0; target < by_target_.size(); ++target) {
    for (const Entry& entry : by_target_[target])
      links.push_back({entry.source, target, weight_of(plan, entry.source, target)});
  }
  return {by_target_.size(), std::move(links)};
}

Condition LinkBook::condition(const Graph& graph, Mask running) const {
  Condition now(graph);
  now.running = std::move(running);
  for (const Link& link : graph.links()) {
    const LinkId id = graph.id_of(link);
    now.kept[id] = by_target_[link.target][id - graph.first_link_into(link.target)].kept;
    now.intact[id] = !is_cut(link.source, link.target);
  }
  return now;
}

}  // namespace lento
