#pragma once

#include <memory>
#include <optional>

#include "agents/map/obstacle_tree.hpp"

namespace lento {

/// All that a Map is made of.
struct Surroundings {
  std::vector<Obstacle> obstacles{};
  Arena arena{};
  double spacing = 0;
  double pose_error = 0;  ///< The greatest of any body.
  std::shared_ptr<const OccupancyGrid> grid{};
  Flat middle = Flat::Zero();  ///< About where the bodies are.
};

/// The obstacles, the grid's outline and the arena, and how far bodies stay from them.
class Walls {
 public:
  explicit Walls(Surroundings surroundings);

  [[nodiscard]] const Surroundings& surroundings() const { return surroundings_; }
  [[nodiscard]] const ObstacleTree& tree() const { return tree_; }
  /// How near to an obstacle a body comes to rest.
  [[nodiscard]] double clearance() const { return clearance_; }
  /// How near to one a route leads, which is a little more than the steering needs at speed.
  [[nodiscard]] double passing() const { return passing_; }

  [[nodiscard]] bool is_on_blocked_cell(const Flat& point) const;
  /// Whether a point is that far from every obstacle, and that far inside the arena. It may be negative.
  [[nodiscard]] bool is_clear(const Point& point, double distance) const;
  /// Each axis is held inside the arena, by the clearance.
  [[nodiscard]] Point inside(const Point& point) const;

 private:
  Surroundings surroundings_;
  ObstacleTree tree_;
  double clearance_;
  double passing_;
};

/// Where one body can be: clear of the walls, and of what it has seen.
struct FreeSpace {
  const Walls& walls;
  const ObstacleTree* seen = nullptr;

  void visit_near(const Flat& point, double distance, const auto& visit) const {
    walls.tree().visit_near(point, distance, visit);
    if (seen != nullptr) seen->visit_near(point, distance, visit);
  }
  [[nodiscard]] bool is_within(const Flat& point, double distance) const {
    return walls.tree().is_within(point, distance) || (seen != nullptr && seen->is_within(point, distance));
  }
  /// The gap to the nearest obstacle, or `most` if that is less.
  [[nodiscard]] double gap_at(const Flat& point, double most) const;

  /// Whether a body can go straight. Past an obstacle that an end is too near already, it may go no nearer.
  [[nodiscard]] bool is_open(const Flat& from, const Flat& to) const;
  /// The point itself if a body can be there, or else one close by if that is easy to find. From the very middle of an
  /// obstacle it goes `toward` the other point.
  [[nodiscard]] std::optional<Flat> freed(Flat point, const Flat& toward) const;
  /// As near to `place` as a body gets by sliding along the walls, in sight of where it starts.
  [[nodiscard]] Flat slid_toward(const Flat& from, const Flat& place) const;
};

}  // namespace lento
