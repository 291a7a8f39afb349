#include "runtime/engine/link_book.hpp"
#include "runtime/scenario/links_in_range.hpp"

namespace lento {

LinkBook::LinkBook(const Plan& plan)
    : plan_(plan),
      condition_(plan.graph()),
      in_range_(plan.scenario.range ? plan.graph().agents() : 0),
      links_(plan.scenario.range ? 0 : plan.graph().links().size()),
      most_links_(links_) {}

bool LinkBook::set_in_range(AgentId source, AgentId target, std::optional<bool> kept) {
  std::vector<InRange>& entries = in_range_[target];
  auto entry =
      std::partition_point(entries.begin(), entries.end(), [&](const InRange& one) { return one.source < source; });
  if (entry == entries.end() || entry->source != source) {
    entry = entries.insert(entry, {source});
    ++links_;
  }
  const bool was_kept = entry->kept;
  entry->kept = kept.value_or(false);
  if (!kept) {
    entries.erase(entry);
    --links_;
  }
  return was_kept;
}

bool LinkBook::set(AgentId source, AgentId target, std::optional<bool> kept) {
  if (plan_.scenario.range) return set_in_range(source, target, kept);
  const LinkId link = plan_.graph().id_of(*plan_.graph().find(source, target));
  const bool was_kept = condition_.kept[link];
  condition_.kept[link] = kept.value_or(false);
  return was_kept;
}

void LinkBook::set_cut(const PlannedEvent& event) {
  if (event.kind == FaultKind::cut) cut_.insert({event.source, event.agent});
  if (event.kind == FaultKind::mend) cut_.erase({event.source, event.agent});
  if (!plan_.scenario.range) condition_.intact[event.link] = event.kind == FaultKind::mend;
}

std::vector<AgentId> LinkBook::sources_of(AgentId target) const {
  std::vector<AgentId> sources;
  if (plan_.scenario.range) {
    for (const InRange& entry : in_range_[target]) sources.push_back(entry.source);
  } else {
    for (const Link& link : plan_.graph().links_into(target)) sources.push_back(link.source);
  }
  return sources;
}

void LinkBook::with_network(const std::function<void(const Graph&, const Condition&)>& action) const {
  if (!plan_.scenario.range) return action(plan_.graph(), condition_);
  std::vector<Link> links;
  Condition now = condition_;
  now.kept = now.intact = {};
  for (AgentId target = 0; target < in_range_.size(); ++target) {
    for (const auto& [source, kept] : in_range_[target]) {
      links.push_back({source, target, weight_of(plan_, source, target)});
      now.kept.push_back(kept);
      now.intact.push_back(!is_cut(source, target));
    }
  }
  action({in_range_.size(), std::move(links)}, now);
}

}  // namespace lento
