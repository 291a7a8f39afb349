#include "agents/rules/rule.hpp"
#include <lento/agents/guard.hpp>
#include <lento/agents/pulse.hpp>
#include <lento/agents/tree.hpp>

namespace lento {

Pulse prune_under_guard(const AgentSettings& settings, bool leads, Pulse support, Sources sources, Ticks now) {
  constexpr Channel channel = &Header::support;
  if (leads) {
    for (Source& source : sources) source.kept = source.chosen && !settings.tree;
    return leader_pulse(support, channel, sources, now);
  }

  const Source* parent = nullptr;
  if (settings.tree) {
    parent = choose_parent(sources,
                           [&](const Source& source) { return source.chosen && is_ahead(source, channel, support); });
  }
  const auto relied_on = [&](const Source& source) { return parent != nullptr ? &source == parent : source.chosen; };
  support = follower_pulse(support, channel, sources, false, relied_on);

  // A central selection is right by construction, so it holds until something is known to be broken.
  const bool trusted = rule_of(settings.selection).needs_central_links && support.reach == Reach::waiting;
  const bool prunes = trusted || support.reach == Reach::reached;
  for (Source& source : sources) source.kept = !prunes || relied_on(source);
  return support;
}

void keep_chosen(const RuleContext& context) {
  context.memory.support =
      prune_under_guard(context.settings, context.leads(), context.memory.support, context.sources, context.now);
}

}  // namespace lento
