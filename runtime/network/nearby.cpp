#include <algorithm>

#include "runtime/network/nearby.hpp"

namespace lento {
namespace {

constexpr unsigned cell_bits = 21;

struct InCell {
  std::uint64_t cell = 0;  ///< z, y and x, in that order of significance.
  AgentId agent = 0;
  auto operator<=>(const InCell&) const = default;  // NOLINT(modernize-use-nullptr): it misreads the comparison with 0.
};

/// Cells are counted from 1 and stop short of the last, so that each has neighbors. Those beyond share the outermost.
std::vector<InCell> cells_of(const Positions& places, double side) {
  constexpr double half = 1U << (cell_bits - 1);
  std::vector<InCell> cells;
  cells.reserve(static_cast<std::size_t>(places.cols()));
  for (AgentId agent = 0; agent < places.cols(); ++agent) {
    std::uint64_t cell = 0;
    for (Eigen::Index axis = places.rows(); axis-- > 0;) {
      const double index = std::floor((places(axis, agent) - places(axis, 0)) / side) + half;
      cell = cell << cell_bits | static_cast<std::uint64_t>(std::clamp(index, 1.0, 2 * half - 2));
    }
    cells.push_back({cell, agent});
  }
  return cells;
}

}  // namespace

Nearby::Nearby(const Positions& places, double radius) : first_{0} {
  const std::vector<InCell> by_agent = cells_of(places, radius * (1 + 1e-6));
  std::vector<InCell> sorted = by_agent;
  std::sort(sorted.begin(), sorted.end());
  for (const InCell& one : sorted) in_order_of_place_.push_back(one.agent);
  const std::int64_t layers = places.rows() > 2 ? 1 : 0;
  for (const auto& [cell, agent] : by_agent) {
    for (std::int64_t z = -layers; z <= layers; ++z) {
      for (std::int64_t y = -1; y <= 1; ++y) {
        const std::uint64_t middle = cell + static_cast<std::uint64_t>(((z << cell_bits) + y) << cell_bits);
        for (auto next = std::lower_bound(sorted.begin(), sorted.end(), InCell{middle - 1});
             next != sorted.end() && next->cell <= middle + 1; ++next) {
          if (next->agent != agent && distance_between(places, agent, next->agent) <= radius)
            others_.push_back(next->agent);
        }
      }
    }
    std::sort(others_.begin() + static_cast<std::ptrdiff_t>(first_.back()), others_.end());
    first_.push_back(others_.size());
  }
}

Pair closest_pair(const Positions& places) {
  Pair closest{0, 1, distance_between(places, 0, 1)};
  const auto consider = [&](AgentId one, AgentId other) {
    if (const double distance = distance_between(places, one, other); distance < closest.distance)
      closest = {one, other, distance};
  };
  // Any pair bounds the radius to search, and the least of many is seldom much too far.
  for (AgentId agent = 2; agent < places.cols(); ++agent) consider(agent - 1, agent);
  if (closest.distance == 0) return closest;
  const Nearby nearby(places, closest.distance);
  for (AgentId agent = 0; agent < places.cols(); ++agent) {
    for (const AgentId other : nearby.of(agent)) consider(agent, other);
  }
  return closest;
}

}  // namespace lento
