#pragma once

#include <lento/runtime/network/network.hpp>

namespace lento {

/// Places a few hundred agents so that distances on the page follow those in the graph (stress majorization).
[[nodiscard]] std::vector<Position> lay_out(const Graph& graph);

}  // namespace lento
