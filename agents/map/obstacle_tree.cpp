#include <algorithm>

#include "agents/map/obstacle_tree.hpp"

namespace lento {
namespace {

Eigen::AlignedBox2d box_around(const Obstacle& obstacle) {
  return {Flat(obstacle.from.cwiseMin(obstacle.to).array() - obstacle.radius),
          Flat(obstacle.from.cwiseMax(obstacle.to).array() + obstacle.radius)};
}

}  // namespace

ObstacleTree::ObstacleTree(std::span<const Obstacle> obstacles)
    : obstacles_(obstacles.begin(), obstacles.end()), nodes_(obstacles.size()) {
  sort_out(0, obstacles_.size());
}

// NOLINTNEXTLINE(misc-no-recursion)
void ObstacleTree::sort_out(std::size_t first, std::size_t end) {
  if (first == end) return;
  const std::span<Obstacle> stretch = std::span(obstacles_).subspan(first, end - first);
  Eigen::AlignedBox2d box;
  for (const Obstacle& obstacle : stretch) box.extend(box_around(obstacle));
  const int axis = box.sizes().x() >= box.sizes().y() ? 0 : 1;
  // Stable, so that every standard library gives the same order, and so the same run.
  std::stable_sort(stretch.begin(), stretch.end(), [&](const Obstacle& one, const Obstacle& other) {
    return one.from[axis] + one.to[axis] < other.from[axis] + other.to[axis];
  });
  const std::size_t middle = (first + end) / 2;
  nodes_[middle] = {box_around(obstacles_[middle]), box};
  sort_out(first, middle);
  sort_out(middle + 1, end);
}

}  // namespace lento
