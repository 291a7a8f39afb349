#pragma once

#include <lento/agents/choices.hpp>

namespace lento {

/// Both models step by x_i += coefficient · (Σ w_ij (x_j − x_i) + δ_i (u − x_i)). `pull` is d_i + δ_i.
[[nodiscard]] inline double step_coefficient(const Rules& rules, double pull) {
  constexpr double scaled_pull = 0.9;  // Of the stable bound, where sources that came have passed it.
  if (rules.dynamics == Dynamics::discrete) return 1 / (rules.self_weight + pull);
  return rules.sources_change && rules.step * pull > scaled_pull ? scaled_pull / pull : rules.step;
}

}  // namespace lento
