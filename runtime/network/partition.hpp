#pragma once

#include <lento/runtime/network/graph.hpp>

namespace lento {

/// For each agent, one of `parts` groups of about equal size with few links between them. None is empty if
/// there are enough agents.
[[nodiscard]] std::vector<std::uint32_t> partition(const Graph& graph, std::uint32_t parts);

}  // namespace lento
