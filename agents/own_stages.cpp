#include <algorithm>
#include <string>

#include "agents/message_view.hpp"
#include "agents/own_stages.hpp"

namespace lento::detail {
namespace {

bool is_shown(const Source& source) { return source.heard && !source.lost(); }

auto call_own(const char* what, const auto& call) {
  try {
    return call();
  } catch (const std::exception& error) {
    std::throw_with_nested(OwnCodeError(std::string("its ") + what + " threw: " + error.what()));
  } catch (...) {
    std::throw_with_nested(OwnCodeError(std::string("its ") + what + " threw"));
  }
}

}  // namespace

Me OwnStages::view(const Agent& agent) {
  if (sources_.size() < agent.room()) reserve(agent.room());
  std::size_t shown = 0;
  for (std::size_t slot = 0; slot < agent.sources().size(); ++slot) {
    const Source& source = agent.sources()[slot];
    if (!is_shown(source)) continue;
    sources_[shown++] = {source.id, source.weight, agent.axes(Agent::column_of(slot)), source.last.value(),
                         source.kept};
  }
  const Vector input = agent.leads() ? Vector(agent.axes(Agent::input_column)) : Vector::Zero(agent.dimension());
  return {agent_, agent.message().state, agent.leads(),       agent.gain_,
          input,  agent.epoch(),         agent.memory_.value, {sources_.data(), shown}};
}

void OwnStages::choose(Agent& agent) {
  Me me = view(agent);
  const std::span<const Me::Source> shown = me.sources;
  call_own("rule", [&] { code_.rule(me); });
  if (!std::isfinite(me.value)) throw OwnCodeError("its rule set a value that is not finite");
  agent.memory_.value = me.value;
  // A follower needs some source, and with all of them it still passes the guard's signal on.
  const bool takes_all =
      !agent.leads() && std::none_of(shown.begin(), shown.end(), [](const Me::Source& one) { return one.wanted; });
  for (Source& source : agent.own_sources()) source.chosen = takes_all;
  // By name, since the rule may have sorted them.
  for (const Me::Source& source : shown) {
    const std::optional<std::size_t> slot = source.wanted ? agent.slot_of(source.agent) : std::nullopt;
    if (slot) agent.preselect(*slot, true);
  }
}

Vector OwnStages::change_of(const Agent& agent) {
  const Me me = view(agent);
  Vector change = call_own("law", [&] { return code_.law(me); });
  if (change.size() != agent.dimension())
    throw OwnCodeError("its law returned " + std::to_string(change.size()) + " axes for a state of " +
                       std::to_string(agent.dimension()));
  if (!is_usable_state(me.state + change)) throw OwnCodeError("its law made the state not finite");
  return change;
}

}  // namespace lento::detail
