#pragma once

#include <memory>

#include "agents/map/map.hpp"
#include "runtime/scenario/checks.hpp"

namespace lento {

/// Refuses obstacles, an arena or a vertical spacing that make no sense.
void check_surroundings(const Plan& plan, const Checks& checks);

/// The part of that which needs no plan: that each has the numbers that it should, for states of so many axes.
void check_shapes(const Scenario& scenario, int axes, const Checks& checks);

[[nodiscard]] std::optional<Arena> arena_of(const Scenario& scenario);
/// Each wall as its straight pieces.
[[nodiscard]] std::vector<Obstacle> obstacles_of(const Scenario& scenario);
/// The arena's four sides as walls, to be drawn.
[[nodiscard]] std::vector<Obstacle> sides_of(const Scenario& scenario);

/// Null without obstacles or an arena.
[[nodiscard]] std::shared_ptr<const Map> map_of(const Plan& plan);

/// The spacing over the vertical one.
[[nodiscard]] double height_scale_of(const Scenario& scenario);
/// With heights scaled by that, so that the spacing is the same in every direction.
[[nodiscard]] Eigen::MatrixXd squeezed(const Plan& plan, Eigen::MatrixXd places);

}  // namespace lento
