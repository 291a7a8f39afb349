#include <algorithm>
#include <numbers>
#include <numeric>

#include "agents/map/map.hpp"

namespace lento {
namespace {

/// The index of the quarter on that point's side.
SquareId quarter_toward(const Square& square, const Flat& point) {
  return (point.x() < square.middle.x() ? 0U : 1U) + (point.y() < square.middle.y() ? 0U : 2U);
}

void visit_mapped_stops(const Map& map, const Flat& point, double reach, const auto& visit) {
  visit_stops(
      point, reach, std::identity(), [&](SquareId id) -> const Square& { return map.squares()[id]; }, visit);
}

}  // namespace

Map::Map(Surroundings surroundings) : Walls(std::move(surroundings)) {
  split();
  join();
  find_parts();
}

void Map::split() {
  constexpr double most_squares_along_walls = 1e6;  // It bounds the memory, for walls of hundreds of kilometers.
  constexpr double most_squares_across = 1e9;       // Smaller ones would be lost in rounding.
  constexpr double least_squares_across = 1 << 16;  // Room for all that a body may see later.
  const Flat& middle = surroundings().middle;
  double length = 0;
  double extent = 0;
  for (const Obstacle& obstacle : tree().all()) {
    length += (obstacle.to - obstacle.from).norm() + 2 * std::numbers::pi * obstacle.radius;
    extent =
        std::max(extent, std::max((obstacle.from - middle).norm(), (obstacle.to - middle).norm()) + obstacle.radius);
  }
  finest_ = std::max({passing(), length / most_squares_along_walls, extent / most_squares_across});
  double size = least_squares_across * finest_;
  while (size < 4 * extent) size *= 2;

  squares_.push_back({middle, size});
  // Depth first, so that squares which are near on the floor are near in memory.
  for (std::vector<SquareId> waiting{0}; !waiting.empty();) {
    const SquareId id = waiting.back();
    waiting.pop_back();
    if (!squares_[id].examine({*this}, finest_)) continue;
    squares_[id].quarters = static_cast<SquareId>(squares_.size());
    for (SquareId index = 0; index < 4; ++index) {
      waiting.push_back(static_cast<SquareId>(squares_.size()));
      squares_.push_back(squares_[id].quarter(index));
    }
  }
  squares_.shrink_to_fit();
}

void Map::join() {
  struct Pair {
    SquareId one;
    SquareId other;
  };
  std::vector<Pair> pairs;
  first_neighbors_.assign(squares_.size() + 1, 0);
  for (SquareId id = 0; id < squares_.size(); ++id) {
    const Square& square = squares_[id];
    if (!square.has_stop) continue;
    visit_mapped_stops(*this, square.middle, touching_reach(square, finest_), [&](SquareId other) {
      if (other <= id || !FreeSpace{*this}.is_open(square.stop, squares_[other].stop)) return;
      pairs.push_back({id, other});
      ++first_neighbors_[id];
      ++first_neighbors_[other];
    });
  }
  // Each square's entry starts at the end of its neighbors, and moves back as they are filled in.
  std::partial_sum(first_neighbors_.begin(), first_neighbors_.end(), first_neighbors_.begin());
  neighbors_.resize(2 * pairs.size());
  for (const auto& [one, other] : pairs) {
    neighbors_[--first_neighbors_[one]] = other;
    neighbors_[--first_neighbors_[other]] = one;
  }
}

void Map::find_parts() {
  parts_.assign(squares_.size(), no_part);
  std::vector<SquareId> waiting;
  // Quarters come after their square, so backward they are known before it.
  for (auto id = static_cast<SquareId>(squares_.size()); id-- > 0;) {
    for (SquareId index = 0; squares_[id].quarters != 0 && index < 4; ++index) {
      const Part part = parts_[squares_[id].quarters + index];
      if (part != no_part) parts_[id] = parts_[id] == no_part || parts_[id] == part ? part : several_parts;
    }
    if (!squares_[id].has_stop || parts_[id] != no_part) continue;
    parts_[id] = id;
    for (waiting.assign(1, id); !waiting.empty();) {
      const SquareId next = waiting.back();
      waiting.pop_back();
      for (const SquareId neighbor : neighbors_of(next)) {
        if (parts_[neighbor] == no_part) waiting.push_back(neighbor);
        parts_[neighbor] = id;
      }
    }
  }
}

double Map::joining_reach(const Flat& point) const {
  const Square* square = squares_.data();
  while (square->quarters != 0) square = &squares_[square->quarters + quarter_toward(*square, point)];
  return std::max(2 * finest_, square->size / 2);
}

Map::Part Map::part_at(const Flat& point) const {
  // A stop in a nook may have no neighbors though a body can leave that, so one with more of them counts first.
  SquareId best = 0;
  Part part = no_part;
  visit_mapped_stops(*this, point, joining_reach(point), [&](SquareId id) {
    const bool is_better = part == no_part || neighbors_of(id).size() > neighbors_of(best).size();
    if (!is_better || !FreeSpace{*this}.is_open(point, squares_[id].stop)) return;
    best = id;
    part = parts_[id];
  });
  return part;
}

// NOLINTNEXTLINE(misc-no-recursion): it goes as deep as the quadtree.
void Map::find_nearest(SquareId id, Part part, const Flat& goal, Flat& nearest, int& visits_left) const {
  const Square& square = squares_[id];
  const double least = ((goal - square.middle).cwiseAbs().array() - square.size / 2).max(0).matrix().squaredNorm();
  if ((parts_[id] != part && parts_[id] != several_parts) || least >= (goal - nearest).squaredNorm() ||
      --visits_left < 0)
    return;
  if (square.has_stop && (goal - square.stop).squaredNorm() < (goal - nearest).squaredNorm()) nearest = square.stop;
  const SquareId toward_goal = quarter_toward(square, goal);
  for (SquareId index = 0; square.quarters != 0 && index < 4; ++index)
    find_nearest(square.quarters + (toward_goal ^ index), part, goal, nearest, visits_left);
}

Flat Map::nearest_reachable(const Flat& from, const Flat& goal) const {
  const Part part = part_at(from);
  if (part == no_part) return from;
  if (!is_on_blocked_cell(goal) && !tree().is_within(goal, clearance() / 2) && part_at(goal) == part) return goal;
  Flat nearest = from;
  int visits_left = 10'000;  // It bounds the work of a step. The squares toward the goal come first.
  find_nearest(0, part, goal, nearest, visits_left);
  return nearest;
}

}  // namespace lento
