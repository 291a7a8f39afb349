#pragma once

#include <lento/agents/choices.hpp>

namespace lento {

/// Both models step by x_i += coefficient · (Σ w_ij (x_j − x_i) + δ_i (u − x_i)). `pull` is d_i + δ_i.
[[nodiscard]] inline double step_coefficient(const Rules& rules, double pull) {
  return rules.dynamics == Dynamics::continuous ? rules.step : 1 / (rules.self_weight + pull);
}

}  // namespace lento
