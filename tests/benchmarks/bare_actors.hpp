#pragma once

#include <lento/runtime/network/graph.hpp>

namespace lento::bench {

/// The yardstick: CAF actors that only pass a double along each link, once a round. Returns when all are done.
void run_bare_actors(const Graph& graph, int rounds, unsigned threads);

}  // namespace lento::bench
