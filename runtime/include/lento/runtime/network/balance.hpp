#pragma once

#include <vector>

#include <lento/runtime/network/graph.hpp>

namespace lento {

/// Structural balance (Altafini): whether the agents split into two camps with negative links only between them.
struct Balance {
  Mask opposed;                    ///< Which agents are in the second camp. Meaningful only if balanced.
  std::vector<AgentId> odd_cycle;  ///< Agents around a cycle, in any direction, with an odd number of negative links.

  [[nodiscard]] bool balanced() const { return odd_cycle.empty(); }
};

[[nodiscard]] Balance find_balance(const Graph& graph);

}  // namespace lento
