#pragma once

#include <span>
#include <vector>

#include <Eigen/Geometry>

#include <lento/agents/vector.hpp>

namespace lento {

/// A point or a way, seen from above.
using Flat = Eigen::Vector2d;

/// Obstacles in nested boxes, so that those far from a search cost it next to nothing.
class ObstacleTree {
 public:
  explicit ObstacleTree(std::span<const Obstacle> obstacles);

  [[nodiscard]] std::span<const Obstacle> all() const { return obstacles_; }

  /// Whether `holds(index)` for any obstacle of `all()` whose boxes all `matter`.
  [[nodiscard]] bool any_of(const auto& matters, const auto& holds) const {
    return any_in(0, obstacles_.size(), matters, holds);
  }

  /// Visits all within that distance, and some more.
  void visit_near(const Flat& point, double distance, const auto& visit) const {
    const auto is_near = [&](const Eigen::AlignedBox2d& box) {
      return box.squaredExteriorDistance(point) <= distance * distance;
    };
    static_cast<void>(any_of(is_near, [&](std::size_t index) {
      visit(obstacles_[index]);
      return false;
    }));
  }

 private:
  /// The obstacle in the middle of a stretch stands for it.
  struct Node {
    Eigen::AlignedBox2d own;
    Eigen::AlignedBox2d stretch;
  };

  void sort_out(std::size_t first, std::size_t end);

  // NOLINTNEXTLINE(misc-no-recursion): it goes as deep as the logarithm of their number.
  [[nodiscard]] bool any_in(std::size_t first, std::size_t end, const auto& matters, const auto& holds) const {
    const std::size_t middle = (first + end) / 2;
    if (first == end || !matters(nodes_[middle].stretch)) return false;
    return (matters(nodes_[middle].own) && holds(middle)) || any_in(first, middle, matters, holds) ||
           any_in(middle + 1, end, matters, holds);
  }

  std::vector<Obstacle> obstacles_;
  std::vector<Node> nodes_;
};

}  // namespace lento
