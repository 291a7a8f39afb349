#pragma once

#include "runtime/network/spectrum/block.hpp"

namespace lento {

/// The least μ with L_B v = μ M v, and its positive v.
struct PerronPair {
  double rate = 0;         ///< μ: λ_1(L_B), or 1 − λ_n(P).
  double uncertainty = 0;  ///< The true rate is within this.
  Eigen::VectorXd vector;
};

/// Every answer is certified by the Collatz–Wielandt bounds. Nothing if they do not meet within a bounded effort.
[[nodiscard]] std::optional<PerronPair> find_perron_pair(const Block& block);

}  // namespace lento
