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

Me OwnStages::view(const Links& links, const Estimator& estimator) {
  sources_.clear();
  for (const Source& source : links.sources()) {
    if (is_shown(source))
      sources_.push_back({source.id, source.weight, estimator.heard(source).value, source.last.value(), source.kept});
  }
  const Vector input = links.leads() ? estimator.input().value : Vector::Zero(estimator.dimension());
  return {agent_, estimator.value(), links.leads(), links.gain(), input, links.epoch(), links.memory().value, sources_};
}

void OwnStages::choose(Links& links, const Estimator& estimator) {
  Me me = view(links, estimator);
  const std::span<const Me::Source> shown = me.sources;
  call_own("rule", [&] { code_.rule(me); });
  if (!std::isfinite(me.value)) throw OwnCodeError("its rule set a value that is not finite");
  links.set_value(me.value);
  // A follower needs some source, and with all of them it still passes the guard's signal on.
  const bool takes_all =
      !links.leads() && std::none_of(shown.begin(), shown.end(), [](const Me::Source& one) { return one.wanted; });
  for (std::size_t slot = 0; slot < links.sources().size(); ++slot) links.preselect(slot, takes_all);
  // By name, since the rule may have sorted them.
  for (const Me::Source& source : shown) {
    const std::optional<std::size_t> slot = source.wanted ? links.slot_of(source.agent) : std::nullopt;
    if (slot) links.preselect(*slot, true);
  }
}

Estimate OwnStages::change_of(const Links& links, const Estimator& estimator) {
  const Me me = view(links, estimator);
  Vector change = call_own("law", [&] { return code_.law(me); });
  if (change.size() != estimator.dimension())
    throw OwnCodeError("its law returned " + std::to_string(change.size()) + " axes for a state of " +
                       std::to_string(estimator.dimension()));
  if (!is_usable_state(me.state + change)) throw OwnCodeError("its law made the state not finite");
  Estimate whole = estimator.change(links);
  whole.value = change;
  return whole;
}

}  // namespace lento::detail
