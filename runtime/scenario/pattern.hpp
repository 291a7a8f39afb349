#pragma once

#include "agents/map/map.hpp"
#include "runtime/base/random.hpp"
#include <lento/runtime/scenario/plan.hpp>

namespace lento {

/// One column for each agent. `pattern.at` is empty or has all axes.
[[nodiscard]] Eigen::MatrixXd places_of(const Pattern& pattern, int axes, AgentId agents, Random random);

/// Gives the agents that are not `fixed` random places at least `spacing` from all others, in a square or cube that
/// starts at `corner` and is large enough for that. With a map, it lies in the arena and spares the obstacles,
/// and the result tells whether all have found room.
[[nodiscard]] bool scatter(Eigen::MatrixXd& places, const Mask& fixed, double spacing, Random random,
                           const Walls* walls, const Point& corner = Point::Zero());

}  // namespace lento
