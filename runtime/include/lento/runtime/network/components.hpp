#pragma once

#include <limits>
#include <span>
#include <vector>

#include <lento/runtime/network/graph.hpp>

namespace lento {

/// A graph's strong components, each numbered after all those that it listens to.
class Components {
 public:
  explicit Components(const Graph& graph);

  [[nodiscard]] std::uint32_t count() const { return static_cast<std::uint32_t>(first_.size() - 1); }
  [[nodiscard]] std::uint32_t of(AgentId agent) const { return component_of_[agent]; }
  /// In order of id.
  [[nodiscard]] std::span<const AgentId> members(std::uint32_t component) const {
    return std::span(members_).subspan(first_[component], first_[component + 1] - first_[component]);
  }
  /// The members of the largest; of equals, the one with the first agent.
  [[nodiscard]] std::span<const AgentId> largest() const;

 private:
  std::vector<std::uint32_t> component_of_;
  std::vector<AgentId> members_;
  std::vector<std::uint32_t> first_{0};
};

/// One agent of each component that listens to no other: the fewest leaders that reach everyone.
[[nodiscard]] std::vector<AgentId> must_lead(const Graph& graph, const Components& components);

inline constexpr std::uint32_t unreached = std::numeric_limits<std::uint32_t>::max();

/// For each agent, the fewest links from a leader to it. Only `usable` links count, or all if that is empty.
[[nodiscard]] std::vector<std::uint32_t> hops_from(const Graph& graph, const Outgoing& outgoing,
                                                   std::span<const AgentId> leaders, const Mask& usable = {});

/// The agents for which `hops_from` finds a way.
[[nodiscard]] Mask reachable(const Graph& graph, const Outgoing& outgoing, std::span<const AgentId> leaders,
                             const Mask& usable = {});

}  // namespace lento
