#include <fmt/format.h>
#include <fmt/ranges.h>

#include "agents/map/grid.hpp"
#include "runtime/scenario/bodies.hpp"
#include "runtime/scenario/surroundings.hpp"

namespace lento {
namespace {

Flat flat_of(const Value& point) { return {point[0], point[1]}; }

void check_numbers(const Checks& checks, const std::string& key, const Value& point) {
  for (const double axis : point) static_cast<void>(checks.value(key, {axis}));
}

void check_barrier(const Checks& checks, const std::string& key, const Barrier& barrier) {
  const auto check_point = [&](const std::string& point_key, const Value& point) {
    if (point.size() != 2)
      checks.refuse(point_key, fmt::format("[{}] is no point in the plane", fmt::join(point, ", ")),
                    "give [x, y]; in 3 axes an obstacle is upright and endless");
    check_numbers(checks, point_key, point);
  };
  if (barrier.at.empty() == barrier.wall.empty())
    checks.refuse(key, "it needs either at or wall", "write {at: [6, 0], radius: 0.5} or {wall: [[7, -2], [7, 1]]}");
  if (barrier.wall.size() == 1) checks.refuse(key + ".wall", "one corner makes no wall", "add its other end");
  checks.not_negative(key + ".radius", barrier.radius);
  if (!barrier.at.empty()) check_point(key + ".at", barrier.at);
  for (std::size_t index = 0; index < barrier.wall.size(); ++index)
    check_point(fmt::format("{}.wall.{}", key, index), barrier.wall[index]);
}

void check_arena(const Checks& checks, const Bounds& arena, int axes, double spacing) {
  if (arena.min.size() < 2 || std::ssize(arena.min) > axes || arena.max.size() != arena.min.size())
    checks.refuse(
        "arena",
        fmt::format("min and max have {} and {} axes, and the states {}", arena.min.size(), arena.max.size(), axes),
        "give two opposite corners, as in {min: [-1, -2], max: [17, 5]}");
  check_numbers(checks, "arena.min", arena.min);
  check_numbers(checks, "arena.max", arena.max);
  for (std::size_t axis = 0; axis < arena.min.size(); ++axis) {
    if (arena.max[axis] - arena.min[axis] < spacing)
      checks.refuse("arena",
                    fmt::format("from {} to {} there is no room for the spacing", arena.min[axis], arena.max[axis]),
                    "put max beyond min on every axis");
  }
}

void check_vertical_spacing(const Plan& plan, const Checks& checks, double vertical) {
  const std::optional<double>& spacing = plan.scenario.spacing;
  checks.positive("vertical_spacing", vertical);
  if (!spacing || plan.dimension != max_position_axes)
    checks.refuse("vertical_spacing", "it needs a spacing, and positions of 3 axes",
                  "add one such as spacing: 0.4, and give the input as [x, y, z]");
  if (vertical < *spacing)
    checks.refuse("vertical_spacing", fmt::format("{} is less than the spacing of {}", vertical, *spacing),
                  "raise it, or leave it out");
}

/// A body has to see an obstacle while it can still stop short of it.
void check_sight(const Plan& plan, const Checks& checks) {
  constexpr double blind_steps = 12;  // Between two scans, and until the check binds.
  for (AgentId agent = 0; agent < plan.graph().agents(); ++agent) {
    const Abilities abilities = abilities_of(plan, agent);
    const double needed = plan.scenario.spacing.value() + abilities.longest_claim() + 2 * abilities.pose_error +
                          blind_steps * abilities.max_speed;
    if (const double sight = body_of(plan, agent).sight; sight < needed)
      checks.refuse("body.sight",
                    fmt::format("at {}, agent {} could not stop in time for an obstacle that is not mapped", sight,
                                in_quotes(plan.network().names[agent])),
                    fmt::format("give the body a sight of {} or more", std::ceil(10 * needed) / 10));
  }
}

}  // namespace

void check_surroundings(const Plan& plan, const Checks& checks) {
  const Scenario& scenario = plan.scenario;
  if (scenario.vertical_spacing) check_vertical_spacing(plan, checks, *scenario.vertical_spacing);
  if (!has_surroundings(scenario)) return;
  const std::string key = scenario.map ? "map" : scenario.obstacles.empty() ? "arena" : "obstacles";
  require_body(plan, checks, key);
  if (!scenario.spacing)
    checks.refuse(key, "bodies stay half the spacing away, and there is none", "add one such as spacing: 0.4");
  if (scenario.map && !is_usable(*scenario.map))
    checks.refuse(key, "it lacks whole rows of cells, a positive resolution or a finite origin",
                  "make it with read_map");
  check_shapes(scenario, plan.dimension, checks);
  if (!std::ranges::all_of(scenario.obstacles, &Barrier::mapped)) check_sight(plan, checks);
}

void check_shapes(const Scenario& scenario, int axes, const Checks& checks) {
  for (std::size_t index = 0; index < scenario.obstacles.size(); ++index)
    check_barrier(checks, fmt::format("obstacles.{}", index), scenario.obstacles[index]);
  if (scenario.arena) check_arena(checks, *scenario.arena, axes, scenario.spacing.value_or(0));
}

std::optional<Arena> arena_of(const Scenario& scenario) {
  if (!scenario.arena) return std::nullopt;
  Arena arena;
  arena.min.head(std::ssize(scenario.arena->min)) = to_vector(scenario.arena->min);
  arena.max.head(std::ssize(scenario.arena->max)) = to_vector(scenario.arena->max);
  return arena;
}

std::vector<Obstacle> obstacles_of(const Scenario& scenario, Known known) {
  std::vector<Obstacle> all;
  for (const Barrier& barrier : scenario.obstacles) {
    if (known == (barrier.mapped ? Known::unmapped : Known::mapped)) continue;
    if (!barrier.at.empty()) all.push_back({flat_of(barrier.at), flat_of(barrier.at), barrier.radius});
    for (std::size_t index = 1; index < barrier.wall.size(); ++index)
      all.push_back({flat_of(barrier.wall[index - 1]), flat_of(barrier.wall[index]), barrier.radius});
  }
  return all;
}

std::vector<Obstacle> sides_of(const Scenario& scenario) {
  if (!scenario.arena) return {};
  const Flat low = flat_of(scenario.arena->min);
  const Flat high = flat_of(scenario.arena->max);
  const Flat right(high.x(), low.y());
  const Flat left(low.x(), high.y());
  return {{low, right}, {right, high}, {high, left}, {left, low}};
}

Surroundings surroundings_of(const Plan& plan, Known known) {
  const Scenario& scenario = plan.scenario;
  return {obstacles_of(scenario, known),
          arena_of(scenario).value_or(Arena()),
          scenario.spacing.value(),
          pose_error_of(plan),
          scenario.map,
          flat_of(plan.phases[0].leaders[0].input)};
}

double height_scale_of(const Scenario& scenario) {
  return scenario.vertical_spacing ? scenario.spacing.value() / *scenario.vertical_spacing : 1;
}

Eigen::MatrixXd squeezed(const Plan& plan, Eigen::MatrixXd places) {
  if (plan.scenario.vertical_spacing) places.row(2) *= height_scale_of(plan.scenario);
  return places;
}

}  // namespace lento
