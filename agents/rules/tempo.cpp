#include <algorithm>
#include <cmath>

#include "agents/rules/rule.hpp"
#include <lento/agents/tempo.hpp>

namespace lento {

double observed_speed(double speed, double magnitude) {
  constexpr double relative_floor = 0x1p-36;  // Leaves a ratio about five good digits.
  constexpr double absolute_floor = 1e-150;   // Squares in the norm underflow below this.
  return speed > std::max(relative_floor * magnitude, absolute_floor) ? speed : 0;
}

bool TempoMeter::observe(double own_speed, Sources sources, double epsilon) {
  constexpr std::uint8_t patience_steps = 4;  // A speed may pass through zero.
  if (status_ == TempoStatus::stopped) return false;

  const auto moves = [&](const Source& source) { return source.lost() || (own_speed > 0 && source.last.speed > 0); };
  if (!std::all_of(sources.begin(), sources.end(), moves)) {
    has_previous_ = false;
    if (steps_without_evidence_ < patience_steps) ++steps_without_evidence_;
    if (steps_without_evidence_ == patience_steps) status_ = TempoStatus::no_evidence;
    return false;
  }

  bool steady = has_previous_;
  for (Source& source : sources) {
    const double tempo = source.lost() ? 0 : own_speed / source.last.speed;
    steady = steady && std::abs(tempo - source.previous_tempo) < epsilon;
    source.previous_tempo = tempo;
  }
  has_previous_ = true;
  steps_without_evidence_ = 0;
  status_ = steady ? TempoStatus::stopped : TempoStatus::measuring;
  if (steady) {
    for (Source& source : sources) source.chosen = source.previous_tempo > 1;
  }
  return true;
}

std::optional<double> tempo_of_states(double own_speed, const Source& source) {
  return own_speed == 0 || source.last.speed == 0 ? std::nullopt : std::optional(own_speed / source.last.speed);
}

template <>
Rule make_rule<Selection::tempo>() {
  const auto select = [](const RuleContext& context) {
    detail::RuleMemory& memory = context.memory;
    auto& meter = context.recall<TempoMeter>();
    if (memory.may_prune || !meter.observe(context.speed, context.sources, context.settings.epsilon))
      memory.compared = 0;
    memory.status = meter.status();
    if (memory.may_prune) keep_chosen(context);
    // Without evidence it keeps every link. That is a way to the leaders too, so it still passes the guard on.
    if (!memory.may_prune || meter.status() != TempoStatus::stopped) keep_all(context.sources);
  };
  return {.select = select,
          .is_at_rest = [](const RuleContext& context) { return context.memory.may_prune; },
          .needs_fixed_network = true,
          .needs_word_to_prune = true,
          .needs_exact_speeds = true};
}

}  // namespace lento
