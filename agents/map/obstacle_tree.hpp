#pragma once

#include <span>

#include <Eigen/Geometry>

#include <lento/agents/detail/reserved_vector.hpp>
#include <lento/agents/vector.hpp>

namespace lento {

/// A point or a way, seen from above.
using Flat = Eigen::Vector2d;

[[nodiscard]] inline Flat nearest_on(const Obstacle& obstacle, const Flat& point) {
  const Flat way = obstacle.to - obstacle.from;
  const double along = way.dot(point - obstacle.from);
  return along <= 0 ? obstacle.from : Flat(obstacle.from + std::min(along / way.squaredNorm(), 1.0) * way);
}

/// Negative inside the obstacle.
[[nodiscard]] inline double gap_to(const Obstacle& obstacle, const Flat& point) {
  const Flat way = nearest_on(obstacle, point) - point;
  return std::sqrt(way.x() * way.x() + way.y() * way.y()) - obstacle.radius;
}

/// Obstacles in nested boxes, so that those far from a search cost it next to nothing.
class ObstacleTree {
 public:
  ObstacleTree() = default;
  explicit ObstacleTree(std::span<const Obstacle> obstacles) { assign(obstacles); }

  void reserve(std::size_t obstacles);
  /// Takes the obstacles of both lists in place of those before.
  void assign(std::span<const Obstacle> obstacles, std::span<const Obstacle> more = {});

  [[nodiscard]] std::span<const Obstacle> all() const { return obstacles_; }

  /// Visits all within that distance, and some more.
  void visit_near(const Flat& point, double distance, const auto& visit) const {
    static_cast<void>(any_near(point, distance, [&](const Obstacle& obstacle) {
      visit(obstacle);
      return false;
    }));
  }

  /// Whether the gap to any is less than that distance, which may be negative.
  [[nodiscard]] bool is_within(const Flat& point, double distance) const {
    return any_near(point, std::max(distance, 0.0),
                    [&](const Obstacle& obstacle) { return gap_to(obstacle, point) < distance; });
  }

  /// Whether a straight way comes nearer than `distance` to any. Where an end is nearer to one already, and
  /// `spares_ends`, it only must not come nearer still.
  [[nodiscard]] bool is_in_way(const Flat& from, const Flat& to, double distance, bool spares_ends) const;

 private:
  struct Extent {
    double left;
    double right;
    double bottom;
    double top;
  };

  /// The obstacle in the middle of a stretch stands for it, and has the box round all of it.
  void sort_out(std::size_t first, std::size_t end);

  [[nodiscard]] bool any_near(const Flat& point, double distance, const auto& holds) const {
    const auto is_near = [&](const Extent& box) {
      const double x = std::max(std::max(box.left - point.x(), point.x() - box.right), 0.0);
      const double y = std::max(std::max(box.bottom - point.y(), point.y() - box.top), 0.0);
      return x * x + y * y <= distance * distance;
    };
    return any_in(0, obstacles_.size(), is_near, holds);
  }

  [[nodiscard]] static Extent box_around(const Obstacle& obstacle) {
    const auto& [from, to, radius] = obstacle;
    return {std::min(from.x(), to.x()) - radius, std::max(from.x(), to.x()) + radius,
            std::min(from.y(), to.y()) - radius, std::max(from.y(), to.y()) + radius};
  }

  /// Whether `holds` for any obstacle whose boxes all `matter`.
  // NOLINTNEXTLINE(misc-no-recursion): it goes as deep as the logarithm of their number.
  [[nodiscard]] bool any_in(std::size_t first, std::size_t end, const auto& matters, const auto& holds) const {
    const std::size_t middle = (first + end) / 2;
    if (first == end || !matters(stretches_[middle])) return false;
    return (matters(box_around(obstacles_[middle])) && holds(obstacles_[middle])) ||
           any_in(first, middle, matters, holds) || any_in(middle + 1, end, matters, holds);
  }

  detail::ReservedVector<Obstacle> obstacles_;
  detail::ReservedVector<Extent> stretches_;
};

}  // namespace lento
