#include <algorithm>
#include <cmath>

#include "agents/rules/rule.hpp"
#include <lento/agents/dynamics.hpp>
#include <lento/agents/probe.hpp>
#include <lento/agents/pulse.hpp>
#include <lento/agents/tree.hpp>

namespace lento {
namespace {

constexpr double lead_margin = 1e-9;

/// An agent that starts this far behind would hold its listeners' leads back for as many steps, so it skips ahead.
constexpr double far_behind = 30;

/// Just behind `lead`, by enough to select its source at once.
double just_behind(double lead) { return std::min(std::max(lead - 1e-6, lead / 2), std::nextafter(lead, 0.0)); }

}  // namespace

bool Probe::counts(const Source& source) const {
  const Pulse& support = source.last.support;
  return !source.lost() && support.reach != Reach::lost && (floor_ == never || support.time > floor_);
}

const Source* Probe::leading_source(Sources sources) const {
  const Source* leading = nullptr;
  for (const Source& source : sources) {
    if (counts(source) && (leading == nullptr || source.last.lead > leading->last.lead)) leading = &source;
  }
  return leading;
}

double Probe::next_lead(const AgentSettings& settings, double gain, Sources sources, const Source* leading) const {
  double pull = gain;
  double change = -gain;
  for (const Source& source : sources) {
    if (!counts(source)) continue;
    pull += source.strength();
    change += source.strength() * std::expm1(lead_ - source.last.lead);
  }
  constexpr double above_minus_one = -1 + 0x1p-53;  // Rounding reaches −1 when the self weight is negligible.
  double next = lead_ - std::log1p(std::max(step_coefficient(settings, pull) * change, above_minus_one));
  // These two clamps keep the order strict in floating point, where plateaus would otherwise tie.
  if (gain == 0) next = std::min(next, leading != nullptr ? std::nextafter(leading->last.lead, 0.0) : 0);
  next = std::max(next, lead_);
  return next;
}

void Probe::select(const AgentSettings& settings, bool leads, Sources sources, const Source* leading,
                   double next) const {
  if (lead_ == 0) return keep_all(sources);
  for (Source& source : sources) {
    source.kept = (counts(source) && source.last.lead > lead_ + lead_margin) || (!leads && &source == leading);
  }
  if (!settings.tree) return;
  // Without rounds, the parent may hear the next lead before this agent chooses again, and must still be ahead of it.
  const auto is_safe = [&](const Source& source) {
    return source.kept && (settings.in_rounds() || source.last.lead > next);
  };
  keep_only(sources, leads ? nullptr : choose_parent(sources, is_safe));
}

Pulse Probe::step(const AgentSettings& settings, double gain, Pulse support, Sources sources, Ticks now) {
  const bool leads = gain > 0;
  const Source* leading = leading_source(sources);
  const auto greatest = [&] { return leading != nullptr ? leading->last.lead : 0; };

  // Only a crash, a cut or a restart leaves a follower with nobody ahead. It then starts over behind a source that
  // has had newer word from a leader, which is Babel's feasibility condition.
  if (!leads && lead_ > 0 && greatest() <= lead_) {
    lead_ = 0;
    floor_ = support.time;
    support.reach = Reach::lost;
    leading = leading_source(sources);
  }
  if (lead_ == 0 && !settings.in_rounds() && (support.reach == Reach::lost || greatest() > far_behind)) {
    lead_ = just_behind(greatest());
  }

  const double next = next_lead(settings, gain, sources, leading);
  select(settings, leads, sources, leading, next);
  lead_ = next;

  if (leads) return leader_pulse(support, &Header::support, sources, now);
  if (lead_ == 0) return support;
  for (const Source& source : sources) {
    if (source.kept && counts(source) && is_ahead(source, &Header::support, support)) {
      support.time = source.last.support.time - 1;
    }
  }
  return {support.time, Reach::reached};
}

template <>
Rule make_rule<Selection::probe>() {
  const auto select = [](const RuleContext& context) {
    auto& probe = context.recall<Probe>();
    context.memory.compared = probe.lead();
    context.memory.support =
        probe.step(context.settings, context.gain, context.memory.support, context.sources, context.now);
    context.memory.value = probe.lead();
  };
  const auto tempo = [](double lead, const Source& source) { return std::optional(std::exp(source.last.lead - lead)); };
  return {.select = select, .tempo = tempo, .tempo_signal = "the probe", .always_has_news = true};
}

}  // namespace lento
