#pragma once

#include <optional>

#include "agents/map/obstacle_tree.hpp"

namespace lento {

/// All that a Map is made of.
struct Surroundings {
  std::vector<Obstacle> obstacles{};
  Arena arena{};
  double spacing = 0;
  double pose_error = 0;  ///< The greatest of any body.
};

/// A point at which a route may bend round an obstacle.
struct Corner {
  Flat at;
  Flat outward;
};

[[nodiscard]] Flat nearest_on(const Obstacle& obstacle, const Flat& point);

/// The obstacles and the arena that all bodies know of. It never changes, so they can share one.
class Map {
 public:
  explicit Map(Surroundings surroundings);

  [[nodiscard]] const Surroundings& surroundings() const { return surroundings_; }
  [[nodiscard]] const ObstacleTree& tree() const { return tree_; }
  /// Of the obstacle with that index in the tree. Only those that a body can be at.
  [[nodiscard]] std::span<const Corner> corners_of(std::size_t index) const {
    return std::span(corners_).subspan(first_corners_[index], first_corners_[index + 1] - first_corners_[index]);
  }
  [[nodiscard]] std::size_t corner_count() const { return corners_.size(); }
  /// How near to an obstacle a body comes to rest, and how far out its corners may lie.
  [[nodiscard]] double clearance() const { return clearance_; }
  [[nodiscard]] double corner_reach() const;

  /// Whether a point is that far from every obstacle, and that far inside the arena. It may be negative.
  [[nodiscard]] bool is_clear(const Point& point, double distance) const;
  /// Whether a body can go straight. One that is too near an obstacle already may go on, but no nearer.
  [[nodiscard]] bool is_open(const Flat& from, const Flat& to) const;
  /// The point itself if a body can be there, or else one close by if that is easy to find. From the very middle of an
  /// obstacle it goes `toward` the other point.
  [[nodiscard]] std::optional<Flat> freed(Flat point, const Flat& toward) const;
  /// Each axis is held inside the arena, by the clearance.
  [[nodiscard]] Point inside(const Point& point) const;

 private:
  void add_corners(const Obstacle& obstacle);

  Surroundings surroundings_;
  ObstacleTree tree_;
  double clearance_;
  std::vector<Corner> corners_;
  std::vector<std::size_t> first_corners_{0};
};

}  // namespace lento
