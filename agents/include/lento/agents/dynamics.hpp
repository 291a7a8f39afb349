#pragma once

#include <lento/agents/choices.hpp>

namespace lento {

/// Both models step by x_i += coefficient · (Σ w_ij (x_j − x_i) + δ_i (u − x_i)). `pull` is d_i + δ_i.
[[nodiscard]] inline double step_coefficient(const AgentSettings& settings, double pull) {
  constexpr double scaled_pull = 0.9;  // Of the stable bound, where sources that came have passed it.
  if (settings.dynamics == Dynamics::discrete) return 1 / (settings.self_weight + pull);
  return settings.sources_change && settings.step * pull > scaled_pull ? scaled_pull / pull : settings.step;
}

}  // namespace lento
