#include <numbers>

#include "agents/together/step_aside.hpp"

namespace lento {
namespace {

/// The way to the spot, and as further way whatever speaks against it.
double cost_of(const Scene& scene, std::span<const Winner> winners, const Flat& here, const Flat& spot) {
  constexpr double impassable = 50;          // For each length by which the way overlaps a winner or a wreck.
  constexpr double passable = 3;             // The same for those that can be asked to leave, and for a lane.
  constexpr double spacings_in_a_lane = 12;  // More than the way to any spot, so one beside the lanes always wins.
  constexpr double farther_along = 2;        // More than the way costs, so within a lane the farthest spot wins.
  const double spacing = scene.limits.spacing;
  const Obstacle way{here, spot};
  double cost = (spot - here).norm();
  double in_a_lane = 0;
  for (const Winner& winner : winners) {
    const Flat& position = winner.lane.points[0];
    cost += impassable * std::max(std::min(spacing, (here - position).norm()) - gap_to(way, position), 0.0);
    const Lane::Foot foot = winner.lane.foot_of(spot);
    if (foot.gap >= winner.width) continue;
    in_a_lane = std::max(in_a_lane, spacings_in_a_lane * spacing + passable * (winner.width - foot.gap) -
                                        farther_along * (foot.along - winner.lane.foot_of(here).along));
  }
  for (const Neighbor& neighbor : scene.neighbors) {
    const double overlap = std::max(spacing - gap_to(way, neighbor.claim.from.head<2>()), 0.0);
    cost += (neighbor.is_still ? impassable : passable) * overlap;
  }
  return cost + in_a_lane;
}

}  // namespace

Flat step_aside(const Scene& scene, const FreeSpace& space, std::span<const Winner> winners, const Flat& here,
                const std::optional<Flat>& before) {
  // Fine enough to find a door, or a corridor's direction, from just in front of it.
  constexpr int directions = 24;
  constexpr std::array ring_spacings{0.4, 0.8, 1.3, 2.0, 3.0};
  const double spacing = scene.limits.spacing;
  Flat best = here;
  double least = cost_of(scene, winners, here, here);
  const auto offer = [&](const Flat& spot, double bonus) {
    if ((spot - here).norm() - bonus >= least) return;
    const double cost = cost_of(scene, winners, here, spot) - bonus;
    if (cost >= least || space.walls.inside({spot.x(), spot.y(), 0}).head<2>() != spot) return;
    if (space.is_within(spot, space.walls.clearance()) || !space.is_open(here, spot)) return;
    best = spot;
    least = cost;
  };
  if (before) offer(*before, spacing / 2);
  for (const double spacings : ring_spacings) {
    for (int index = 0; index < directions; ++index) {
      const double angle = 2 * std::numbers::pi * index / directions;
      offer(here + spacings * spacing * Flat(std::cos(angle), std::sin(angle)), 0);
    }
  }
  for (const Winner& winner : winners) {
    for (const Flat& point : winner.lane.points) offer(point, 0);
  }
  return best;
}

}  // namespace lento
