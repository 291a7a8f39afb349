#include "agents/map/square.hpp"

namespace lento {
namespace {

constexpr double half_diagonal = 0.7072;
/// A route bends this much farther out than it has to, so that the next stop is in sight before a body gets there.
constexpr double stop_margin = 1.15;

/// An obstacle as seen from a point.
struct Nearness {
  double gap = 0;
  Flat away = Flat::Zero();
};

void visit_nearness(const FreeSpace& space, const Flat& point, double distance, const auto& visit) {
  space.visit_near(point, distance, [&](const Obstacle& obstacle) {
    const Flat away = point - nearest_on(obstacle, point);
    visit(Nearness{away.norm() - obstacle.radius, away.normalized()});
  });
  const Arena& arena = space.walls.surroundings().arena;
  for (int axis = 0; axis < 2; ++axis) {
    visit(Nearness{point[axis] - arena.min[axis], Flat::Unit(axis)});
    visit(Nearness{arena.max[axis] - point[axis], -Flat::Unit(axis)});
  }
}

// Stops move away from the walls, but in a gap only to its middle. So they find one far narrower than a square.
std::optional<Flat> stop_near(const FreeSpace& space, Flat point) {
  constexpr int most_moves = 3;
  constexpr double least_move_part = 1e-3;
  const double wanted = stop_margin * space.walls.passing();
  Nearness nearest;
  for (int move = 0;; ++move) {
    nearest = {wanted};
    visit_nearness(space, point, wanted, [&](const Nearness& one) {
      if (one.gap < nearest.gap) nearest = one;
    });
    double length = wanted - nearest.gap;
    if (move == most_moves || length < least_move_part * wanted) break;
    visit_nearness(space, point, wanted + length, [&](const Nearness& other) {
      const double closing = -other.away.dot(nearest.away);
      if (closing > 0) length = std::min(length, (other.gap - nearest.gap) / (1 + closing));
    });
    if (length < least_move_part * wanted) break;
    point += length * nearest.away;
  }
  return nearest.gap >= space.walls.passing() && !space.walls.is_on_blocked_cell(point) ? std::optional(point)
                                                                                        : std::nullopt;
}

}  // namespace

double Square::horizon(const Walls& walls) const {
  // Large squares keep some way off, so that neighbors are alike in size and a way over their stops is near to
  // straight.
  constexpr double sizes_off = 0.4;
  return walls.passing() + half_diagonal * size + sizes_off * std::max(size - 2 * walls.passing(), 0.0);
}

bool Square::examine(const FreeSpace& space, double finest) {
  const Walls& walls = space.walls;
  const double reach = half_diagonal * size;
  has_stop = false;
  stop = walls.inside({middle.x(), middle.y(), 0}).head<2>();
  const bool is_shut = walls.is_on_blocked_cell(middle)
                           ? reach < walls.passing() || !walls.tree().is_within(middle, reach - walls.passing())
                           : space.is_within(middle, walls.passing() - reach);
  if (is_shut || !is_near(stop, 0)) return false;
  if (!space.is_within(middle, horizon(walls))) {
    has_stop = true;
    return false;
  }
  if (size > finest) return true;
  const std::optional<Flat> found = stop_near(space, middle);
  has_stop = found && is_near(*found, size / 4);
  stop = found.value_or(middle);
  return false;
}

}  // namespace lento
