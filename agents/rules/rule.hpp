#pragma once

#include <array>

#include <lento/agents/agent.hpp>

namespace lento {

/// What a rule knows of its agent in one step.
struct Turn {
  const Rules& rules;
  double gain;
  double speed;
  Sources sources;
  Ticks now;
  detail::RuleMemory& memory;

  [[nodiscard]] bool leads() const { return gain > 0; }
};

/// g_ij from the states' speeds.
[[nodiscard]] std::optional<double> tempo_of_states(double own_speed, const Source& source);

/// One way to select links. The agent itself sees to silent sources, and to being cut off.
struct Rule {
  /// Sets which sources are kept.
  void (*select)(const Turn& turn);
  /// g_ij, given the memory's `compared`.
  std::optional<double> (*tempo)(double compared, const Source& source) = tempo_of_states;
};

extern const Rule none_rule, eigenvector_rule, tempo_rule, probe_rule, lag_rule;

/// In the order of Selection.
inline constexpr std::array rules_by_selection{&none_rule, &eigenvector_rule, &tempo_rule, &probe_rule, &lag_rule};

}  // namespace lento
