#pragma once

#include "runtime/network/partition.hpp"

namespace lento {

using ProcessId = std::uint32_t;

/// Where an agent runs.
struct Location {
  ProcessId process = 0;
  std::uint32_t index = 0;  ///< Among that process's agents.

  bool operator==(const Location&) const = default;
};

/// Which process each agent is in, chosen so that few links cross.
struct Placement {
  Placement(const Graph& graph, ProcessId processes) : members(processes) {
    locations.reserve(graph.agents());
    for (const ProcessId process : partition(graph, processes)) {
      members[process].push_back(static_cast<AgentId>(locations.size()));
      locations.push_back({process, static_cast<std::uint32_t>(members[process].size() - 1)});
    }
  }

  std::vector<Location> locations;            ///< By agent.
  std::vector<std::vector<AgentId>> members;  ///< By process.
};

}  // namespace lento
