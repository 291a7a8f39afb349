#pragma once

#include "agents/map/square.hpp"

namespace lento {

/// The walls that all bodies know of, and a graph of stops to route on. It never changes, so they can share one.
class Map : public Walls {
 public:
  /// Stops that routes join have the same part.
  using Part = std::uint32_t;

  explicit Map(Surroundings surroundings);

  /// The first holds all the others.
  [[nodiscard]] std::span<const Square> squares() const { return squares_; }
  [[nodiscard]] double finest() const { return finest_; }
  /// The squares whose stops a body can go straight to from this one's.
  [[nodiscard]] std::span<const SquareId> neighbors_of(SquareId id) const {
    return std::span(neighbors_).subspan(first_neighbors_[id], first_neighbors_[id + 1] - first_neighbors_[id]);
  }
  [[nodiscard]] std::size_t neighbor_count() const { return neighbors_.size(); }

  /// How far from `Surroundings::middle` routes can lead, on each axis.
  [[nodiscard]] double reach() const { return squares_.front().size / 2; }
  /// How far round a point the stops are looked for that join it to the graph.
  [[nodiscard]] double joining_reach(const Flat& point) const;
  /// `goal` if a body can get there from `from`, and else the nearest stop that it can get to.
  [[nodiscard]] Flat nearest_reachable(const Flat& from, const Flat& goal) const;

 private:
  static constexpr Part no_part = std::numeric_limits<Part>::max();
  static constexpr Part several_parts = no_part - 1;

  void split();
  void join();
  void find_parts();
  /// The part of the nearest stop in sight.
  [[nodiscard]] Part part_at(const Flat& point) const;
  void find_nearest(SquareId id, Part part, const Flat& goal, Flat& nearest, int& visits_left) const;

  double finest_ = 0;
  std::vector<Square> squares_;
  std::vector<Part> parts_;  ///< Of each square, or of all the stops in one that is split.
  std::vector<SquareId> neighbors_;
  std::vector<std::uint32_t> first_neighbors_;
};

/// Visits the squares with a stop that come within `reach` of the point. `open(id)` gives the id of a square to look
/// at, and `square_of(id)` that square.
// NOLINTNEXTLINE(misc-no-recursion): it goes as deep as the quadtree.
void visit_stops(const Flat& point, double reach, const auto& open, const auto& square_of, const auto& visit,
                 SquareId id = 0) {
  id = open(id);
  const SquareId quarters = square_of(id).quarters;
  if (quarters == 0 && square_of(id).has_stop) visit(id);
  for (SquareId quarter = quarters; quarters != 0 && quarter < quarters + 4; ++quarter) {
    if (square_of(quarter).is_near(point, reach)) visit_stops(point, reach, open, square_of, visit, quarter);
  }
}

/// Within this reach of a square's middle are the squares that touch it.
[[nodiscard]] inline double touching_reach(const Square& square, double finest) { return square.size / 2 + finest / 4; }

}  // namespace lento
