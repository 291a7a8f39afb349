#include <algorithm>
#include <tuple>

#include "agents/map/obstacle_tree.hpp"

namespace lento {
namespace {

double cross(const Flat& one, const Flat& other) { return one.x() * other.y() - one.y() * other.x(); }

bool do_cross(const Obstacle& one, const Obstacle& other) {
  const auto parts = [](const Obstacle& line, const Obstacle& ends) {
    return cross(line.to - line.from, ends.from - line.from) * cross(line.to - line.from, ends.to - line.from) < 0;
  };
  return parts(one, other) && parts(other, one);
}

}  // namespace

void ObstacleTree::reserve(std::size_t obstacles) {
  obstacles_.reserve(obstacles);
  stretches_.reserve(obstacles);
}

void ObstacleTree::assign(std::span<const Obstacle> obstacles, std::span<const Obstacle> more) {
  obstacles_.assign(obstacles.begin(), obstacles.end());
  obstacles_.insert(obstacles_.end(), more.begin(), more.end());
  stretches_.resize(obstacles_.size());
  sort_out(0, obstacles_.size());
}

// NOLINTNEXTLINE(misc-no-recursion)
void ObstacleTree::sort_out(std::size_t first, std::size_t end) {
  if (first == end) return;
  const std::span<Obstacle> stretch = std::span(obstacles_).subspan(first, end - first);
  Extent box = box_around(stretch[0]);
  for (const Obstacle& obstacle : stretch) {
    const Extent own = box_around(obstacle);
    box = {std::min(box.left, own.left), std::max(box.right, own.right), std::min(box.bottom, own.bottom),
           std::max(box.top, own.top)};
  }
  const int axis = box.right - box.left >= box.top - box.bottom ? 0 : 1;
  // No two that differ are equal in this order, so every standard library gives the same tree, and the same run.
  const auto is_before = [&](const Obstacle& one, const Obstacle& other) {
    const double middle = one.from[axis] + one.to[axis];
    const double other_middle = other.from[axis] + other.to[axis];
    if (middle != other_middle) return middle < other_middle;
    return std::tie(one.from.x(), one.from.y(), one.to.x(), one.to.y(), one.radius) <
           std::tie(other.from.x(), other.from.y(), other.to.x(), other.to.y(), other.radius);
  };
  const std::size_t middle = (first + end) / 2;
  std::nth_element(stretch.begin(), stretch.begin() + static_cast<std::ptrdiff_t>(middle - first), stretch.end(),
                   is_before);
  stretches_[middle] = box;
  sort_out(first, middle);
  sort_out(middle + 1, end);
}

bool ObstacleTree::is_in_way(const Flat& from, const Flat& to, double distance, bool spares_ends) const {
  constexpr double rounding_part = 1e-6;
  const Obstacle line{from, to};
  const Flat way = to - from;
  const Extent around = box_around({from, to, distance});
  const double width = distance * way.norm();
  const auto is_passed = [&](const Extent& box) {
    if (box.left > around.right || box.right < around.left || box.bottom > around.top || box.top < around.bottom)
      return false;
    const double aside =
        way.x() * ((box.bottom + box.top) / 2 - from.y()) - way.y() * ((box.left + box.right) / 2 - from.x());
    return std::abs(aside) <=
           width + (std::abs(way.x()) * (box.top - box.bottom) + std::abs(way.y()) * (box.right - box.left)) / 2;
  };
  return any_in(0, obstacles_.size(), is_passed, [&](const Obstacle& obstacle) {
    if (do_cross(line, obstacle)) return true;
    const double at_ends = std::min(gap_to(obstacle, from), gap_to(obstacle, to));
    const double between = std::min(gap_to(line, obstacle.from), gap_to(line, obstacle.to)) - obstacle.radius;
    const double needed = spares_ends ? std::min(distance, at_ends) : distance;
    return std::min(at_ends, between) < needed - rounding_part * distance;
  });
}

}  // namespace lento
