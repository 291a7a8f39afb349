#pragma once

#include <lento/runtime/scenario/plan.hpp>

namespace lento {

/// What is true of a run at one step, apart from its states.
struct Condition {
  explicit Condition(const Graph& graph)
      : running(graph.agents(), true), intact(graph.links().size(), true), kept(graph.links().size(), true) {}

  /// Those of `links` that are intact and have both ends running.
  [[nodiscard]] Mask working(const Graph& graph, Mask links) const;
  [[nodiscard]] std::vector<AgentId> running_leaders(const PlannedPhase& phase) const;
  /// The agents that a running leader reaches over the links that work, kept or not.
  [[nodiscard]] Mask reached(const Graph& graph, const PlannedPhase& phase) const;
  /// The kept links that work, and come from one of the `reached` agents.
  [[nodiscard]] Mask carrying(const Graph& graph, const Mask& reached) const;

  Mask running;
  Mask intact;
  Mask kept;
};

}  // namespace lento
