#pragma once

#include <Eigen/Core>

#include <lento/runtime/network/graph.hpp>

/// Who is near whom. `places` has one column for each agent, of 2 or 3 axes.
namespace lento {

using Positions = Eigen::Ref<const Eigen::MatrixXd>;

[[nodiscard]] inline double distance_between(const Positions& places, AgentId one, AgentId other) {
  double squares = 0;
  for (Eigen::Index axis = 0; axis < places.rows(); ++axis) {
    const double apart = places(axis, one) - places(axis, other);
    squares += apart * apart;
  }
  return std::sqrt(squares);
}

/// For each agent, the others within a radius, in order of id. The time grows with their number, by a spatial grid.
class Nearby {
 public:
  Nearby() = default;
  Nearby(const Positions& places, double radius);

  [[nodiscard]] std::span<const AgentId> of(AgentId agent) const {
    return std::span(others_).subspan(first_[agent], first_[agent + 1] - first_[agent]);
  }

  /// All agents, cell after cell.
  [[nodiscard]] std::span<const AgentId> in_order_of_place() const { return in_order_of_place_; }

 private:
  std::vector<AgentId> in_order_of_place_;
  std::vector<AgentId> others_;
  std::vector<std::size_t> first_;
};

struct Pair {
  AgentId one = 0;
  AgentId other = 0;
  double distance = 0;
};

/// Of at least two agents.
[[nodiscard]] Pair closest_pair(const Positions& places);

}  // namespace lento
