#pragma once

#include <lento/runtime/network/input_error.hpp>
#include <lento/runtime/network/network.hpp>

namespace lento {

struct LeaderChoice {
  std::vector<AgentId> leaders;  ///< In order of id.
  double greatest_lag = 0;       ///< In rounds: under Selection::lag, with gain and self weight 1.
};

/// A heuristic of bounded effort for the `count` leaders that make the greatest lag least. They reach everyone, so
/// `count` is at least as large as `must_lead`, and at most the number of agents.
[[nodiscard]] LeaderChoice suggest_leaders(const Graph& graph, std::size_t count);

/// The same for a count that a user gave in `option`. Throws InputError if it is too small or too large.
[[nodiscard]] LeaderChoice suggest_leaders(const Network& network, std::int64_t count, const Place& option);

}  // namespace lento
