#pragma once

#include <lento/runtime/network/graph.hpp>

namespace lento {

struct LeaderChoice {
  std::vector<AgentId> leaders;  ///< In order of id.
  double greatest_lag = 0;       ///< In rounds: under Selection::lag, with gain and self weight 1.
};

/// A heuristic of bounded effort for the `count` leaders that make the greatest lag least. They reach everyone, so
/// `count` is at least as large as `must_lead`, and at most the number of agents.
[[nodiscard]] LeaderChoice suggest_leaders(const Graph& graph, std::size_t count);

}  // namespace lento
