#pragma once

#include <memory>

#include "agents/map/map.hpp"
#include "runtime/scenario/checks.hpp"

namespace lento {

/// Refuses a map, obstacles, an arena or a vertical spacing that make no sense.
void check_surroundings(const Plan& plan, const Checks& checks);

/// The part of that which needs no plan: that each has the numbers that it should, for states of so many axes.
void check_shapes(const Scenario& scenario, int axes, const Checks& checks);

[[nodiscard]] std::optional<Arena> arena_of(const Scenario& scenario);
enum class Known : std::uint8_t { mapped, unmapped, either };
/// Each wall as its straight pieces. The cells of a map are not among them.
[[nodiscard]] std::vector<Obstacle> obstacles_of(const Scenario& scenario, Known known);
/// The arena's four sides as walls, to be drawn.
[[nodiscard]] std::vector<Obstacle> sides_of(const Scenario& scenario);

[[nodiscard]] inline bool has_surroundings(const Scenario& scenario) {
  return scenario.map || !scenario.obstacles.empty() || scenario.arena;
}
/// For a plan that has some.
[[nodiscard]] Surroundings surroundings_of(const Plan& plan, Known known);

/// The spacing over the vertical one.
[[nodiscard]] double height_scale_of(const Scenario& scenario);
/// With heights scaled by that, so that the spacing is the same in every direction.
[[nodiscard]] Eigen::MatrixXd squeezed(const Plan& plan, Eigen::MatrixXd places);

}  // namespace lento
