#pragma once

#include "agents/map/rays.hpp"
#include "agents/map/walls.hpp"
#include "agents/motion/neighbors.hpp"

namespace lento {

/// What one body knows to be in the way besides its map: what its host tells it of, and what its laser has hit.
class Seen {
 public:
  /// Beyond this many points, it forgets the farthest. That is 50 to 100 m of outline at a spacing of 0.4 m.
  static constexpr std::size_t most_points = 2048;

  /// Allocates all that it will ever need.
  void reserve(std::size_t most_told);

  /// In place of those that it was told of before.
  void tell(std::span<const Obstacle> obstacles);
  /// The same for the robots that it takes to be walls for now.
  void set_standing(std::span<const Obstacle> robots);
  /// Remembers what the rays hit, but for the walls and the `robots`, and forgets what they pass through, or
  /// have had in view for a second without a return. `now` is in seconds.
  void take(const Scan& scan, double now, const Walls& walls, std::span<const Neighbor> robots);

  /// Null while there is nothing.
  [[nodiscard]] const ObstacleTree* tree() const { return tree_.all().empty() ? nullptr : &tree_; }
  /// Counts the times that it has changed.
  [[nodiscard]] std::uint64_t changes() const { return changes_; }

 private:
  struct Hit {
    Obstacle spot;
    double missed_for = 0;              ///< The seconds for which it has been in view since it last gave a return.
    std::optional<double> missed_at{};  ///< When it was last in view without one.
  };

  /// These two return whether they have changed anything.
  bool forget_what_has_gone(const Scan& scan, const Walls& walls, double now);
  bool add_hits(const Scan& scan, const Walls& walls, std::span<const Neighbor> robots);
  void forget_the_farthest(const Flat& from);
  void renew();

  detail::ReservedVector<Hit> hits_;
  detail::ReservedVector<Obstacle> spots_;  ///< Of the hits, as the tree takes them.
  detail::ReservedVector<Obstacle> told_;   ///< By the host, and after those the robots that stand.
  std::size_t told_by_host_ = 0;
  ObstacleTree tree_;
  std::uint64_t changes_ = 0;
};

}  // namespace lento
