#pragma once

#include <cmath>

#include "runtime/base/random.hpp"
#include <lento/runtime/network/network.hpp>

namespace lento::test {

inline bool chance(Random& random, double probability) { return random.uniform() < probability; }

/// Between 1 / spread and spread, evenly on a log scale.
inline double random_weight(Random& random, double spread) { return std::pow(spread, 2 * random.uniform() - 1); }

/// Agent 0 reaches everyone along a path. If `strongly_connected`, the path closes into a cycle.
inline Network random_network(Random& random, AgentId agents, bool strongly_connected, double weight_spread = 3) {
  std::vector<NamedLink> links;
  const auto add = [&](AgentId source, AgentId target) {
    links.push_back({std::to_string(source), std::to_string(target), random_weight(random, weight_spread)});
  };
  for (AgentId agent = 1; agent < agents; ++agent) add(agent - 1, agent);
  if (strongly_connected) add(agents - 1, 0);
  for (std::uint32_t extra = random.below(std::uint64_t{2} * agents); extra > 0; --extra) {
    const AgentId source = random.below(agents);
    const AgentId target = random.below(agents);
    add(source, target);
    if (strongly_connected && chance(random, 0.3)) add(target, source);
  }
  return make_network(links);
}

}  // namespace lento::test
