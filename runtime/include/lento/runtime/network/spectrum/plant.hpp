#pragma once

#include <optional>
#include <vector>

#include <lento/runtime/network/graph.hpp>

namespace lento {

/// What turns a graph into the paper's matrices: L_B = L + diag(δ), and P = I − M⁻¹ L_B with M = diag(w_ii + d + δ).
struct Plant {
  std::vector<double> gains;          ///< δ, for each agent.
  std::optional<double> self_weight;  ///< w_ii for the discrete model; none for the continuous one.

  /// M_ii, or 1 for the continuous model.
  [[nodiscard]] double mass(const Graph& graph, AgentId agent) const {
    return self_weight ? *self_weight + graph.degree(agent) + gains[agent] : 1;
  }
};

}  // namespace lento
