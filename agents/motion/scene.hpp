#pragma once

#include "agents/motion/neighbors.hpp"
#include "agents/motion/own_motion.hpp"

/// The stages from a place to a command, each in the file of its name. Their unit of time is the step.
namespace lento {

/// All that the stages go by.
struct Scene {
  const MotionLimits& limits;
  const OwnMotion& own;
  std::span<const Neighbor> neighbors;
  std::span<const Obstacle> obstacles;
  double room = 0;  ///< How much farther off this agent asks the others to stay.
  const Arena* arena = nullptr;
};

/// How a body goes that has a rank, and so is in a queue for some passage.
struct Queueing {
  Point along = Point::Zero();  ///< The direction of its lane.
  double bend = 0;              ///< From -1 where the lane goes on to the right, to 1 where it goes to the left.
};

/// Where an agent wants to go.
struct Wish {
  Point velocity = Point::Zero();
  Point way_left = Point::Zero();
  bool is_place_moving = false;  ///< It keeps the agent from resting.
  double turn = 0;               ///< The formation's, in radians.
  std::optional<Queueing> queueing{};
};

/// The wish for a place that moves at `rate`, and is at `place` after this step.
[[nodiscard]] Wish go_to(const Scene& scene, const Point& place, const Point& rate);

/// The velocity nearest to the wish that makes way for the others, and expects as much of them.
[[nodiscard]] Point avoid(const Scene& scene, const Wish& wish);

/// The move nearest to that velocity that the body can make.
[[nodiscard]] Move drive(const Scene& scene, const Point& velocity);

/// The turn on the spot toward that heading.
[[nodiscard]] Move face(const Scene& scene, double heading);

/// A move near to that one which keeps the spacing, whatever the others do under the same check.
[[nodiscard]] Move check(const Scene& scene, const Move& move);

/// Seen from above, the shortest way from a segment to an obstacle's line.
[[nodiscard]] inline Point way_to(const Obstacle& obstacle, const Segment& from) {
  const auto flat = [](const auto& point) { return Point(point.x(), point.y(), 0); };
  return way_between({flat(from.from), flat(from.to)}, {flat(obstacle.from), flat(obstacle.to)});
}

/// Calls `visit(outward, distance)` for each side of the arena, with the distance to it from the nearer end.
void visit_sides(const Scene& scene, const Segment& from, const auto& visit) {
  for (int axis = 0; scene.arena != nullptr && axis < max_position_axes; ++axis) {
    visit(Point(Point::Unit(axis)), scene.arena->max[axis] - std::max(from.from[axis], from.to[axis]));
    visit(Point(-Point::Unit(axis)), std::min(from.from[axis], from.to[axis]) - scene.arena->min[axis]);
  }
}

}  // namespace lento
