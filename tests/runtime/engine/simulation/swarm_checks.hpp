#pragma once

#include "runtime/scenario/bodies.hpp"
#include "runtime/scenario/links_in_range.hpp"
#include "runtime/scenario/surroundings.hpp"
#include "world.hpp"

namespace lento::test {

/// From the nearest of `positions`, by other means than the product's.
inline double gap_to(const Barrier& barrier, const Eigen::MatrixXd& positions) {
  const Eigen::Vector2d from(barrier.wall.empty() ? barrier.at.data() : barrier.wall[0].data());
  const Eigen::Vector2d way = Eigen::Vector2d(barrier.wall.empty() ? barrier.at.data() : barrier.wall[1].data()) - from;
  double least = HUGE_VAL;
  for (const auto& position : positions.colwise()) {
    const Eigen::Vector2d apart = position.head<2>() - from;
    const double part = barrier.wall.empty() ? 0 : std::clamp(apart.dot(way) / way.squaredNorm(), 0.0, 1.0);
    least = std::min(least, (apart - part * way).norm() - barrier.radius);
  }
  return least;
}

/// From the nearest of `positions` to a cell that blocks, or to the grid's edge.
inline double gap_to(const OccupancyGrid& grid, const Eigen::MatrixXd& positions) {
  constexpr Eigen::Index cells_around = 6;  // More than any clearance here.
  const Eigen::Map<const Eigen::Array<std::uint8_t, Eigen::Dynamic, Eigen::Dynamic>> blocked(
      grid.blocked.data(), static_cast<Eigen::Index>(grid.width), static_cast<Eigen::Index>(grid.height()));
  double least = cells_around;
  for (const auto& position : positions.colwise()) {
    const Eigen::Array2d own = Eigen::Rotation2Dd(-grid.yaw) * (position.head<2>() - grid.origin) / grid.resolution;
    const Eigen::Array<Eigen::Index, 2, 1> cell = own.floor().cast<Eigen::Index>();
    for (Eigen::Index x = cell.x() - cells_around; x <= cell.x() + cells_around; ++x) {
      for (Eigen::Index y = cell.y() - cells_around; y <= cell.y() + cells_around; ++y) {
        if (x >= 0 && y >= 0 && x < blocked.rows() && y < blocked.cols() && blocked(x, y) == 0) continue;
        const Eigen::Array2d middle(static_cast<double>(x) + 0.5, static_cast<double>(y) + 0.5);
        least = std::min(least, ((own - middle).abs() - 0.5).max(0).matrix().norm());
      }
    }
  }
  return least * grid.resolution;
}

/// Takes the steps, and holds each to the promises of safety.
class SwarmChecks {
 public:
  explicit SwarmChecks(World& world)
      : world_(world), places_(world.plan.initial), velocities_(Eigen::MatrixXd::Zero(places_.rows(), places_.cols())) {
    for (AgentId id = 0; id < places_.cols(); ++id) abilities_.push_back(abilities_of(world.plan, id));
  }

  void step() {
    constexpr double rounding = 1e-9;
    world_.step();
    const Eigen::MatrixXd before = places_;
    const MotionLimits& limits = world_.settings().motion;
    places_ = world_.states();
    const Eigen::MatrixXd scaled = squeezed(world_.plan, places_);
    check_room(limits.spacing / 2 - rounding);
    for (AgentId id = 0; id < places_.cols(); ++id) {
      const Vector velocity = places_.col(id) - before.col(id);
      require(velocity.norm() <= abilities_[id].max_speed + rounding, world_, "an agent is too fast");
      require((velocity - velocities_.col(id)).norm() <= abilities_[id].max_acceleration + rounding, world_,
              "a body accelerates too hard");
      velocities_.col(id) = velocity;
      require(velocity.isZero(0) || limits.range == 0 || limits.has_bodies || world_.agent(id).reached(), world_,
              "an agent moves though no leader reaches it");
      for (AgentId other = 0; other < id; ++other) {
        const double distance = distance_between(scaled, id, other);
        closest = std::min(closest, distance);
        require(distance >= limits.spacing * (1 - rounding), world_, "two agents are too close");
      }
      if (world_.plan.scenario.timing == Timing::rounds && limits.range > 0) check_sources(id, before);
    }
  }

  double closest = HUGE_VAL;

 private:
  void check_room(double least) const {
    const Scenario& scenario = world_.plan.scenario;
    for (const Barrier& barrier : scenario.obstacles)
      require(gap_to(barrier, places_) >= least, world_, "a body is too close to an obstacle");
    require(!scenario.map || gap_to(*scenario.map, places_) >= least, world_,
            "a body is too close to a cell of the map");
    if (!scenario.arena) return;
    require((places_.colwise() - to_vector(scenario.arena->min)).minCoeff() >= least &&
                (places_.colwise() - to_vector(scenario.arena->max)).maxCoeff() <= -least,
            world_, "a body is too close to the arena's side");
  }

  void check_sources(AgentId id, const Eigen::MatrixXd& before) const {
    for (AgentId other = 0; other < places_.cols(); ++other) {
      const bool is_linked =
          weight_of(world_.plan, other, id) != 0 && distance_between(before, id, other) <= *world_.plan.scenario.range;
      require(world_.agent(id).slot_of(other).has_value() == is_linked, world_,
              "an agent's sources are not those in range");
    }
  }

  World& world_;
  Eigen::MatrixXd places_;
  Eigen::MatrixXd velocities_;
  std::vector<Abilities> abilities_;
};

}  // namespace lento::test
