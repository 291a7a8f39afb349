#pragma once

#include <functional>

#include <lento/runtime/network/graph.hpp>

namespace lento {

/// Links to add to `kept`, those of greatest `merit` first, so that `leaders` reach all that they reach over all links.
[[nodiscard]] std::vector<LinkId> reconnecting_links(const Graph& graph, std::span<const AgentId> leaders,
                                                     const Mask& kept, const std::function<double(const Link&)>& merit);

}  // namespace lento
