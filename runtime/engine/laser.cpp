#include "agents/motion/geometry.hpp"
#include "runtime/engine/laser.hpp"

namespace lento {
namespace {

/// From the origin along `direction`. Infinite if the ray misses.
double way_to_disc(const Flat& direction, const Flat& middle, double radius) {
  const double along = direction.dot(middle);
  const double inside = radius * radius - (middle.squaredNorm() - along * along);
  return along > 0 && inside >= 0 ? std::max(along - std::sqrt(inside), 0.0) : HUGE_VAL;
}

double way_to_side(const Flat& direction, const Flat& from, const Flat& to, double radius) {
  const Flat along = (to - from).normalized();
  Flat across(-along.y(), along.x());
  if (across.dot(from) < 0) across = -across;
  const double way = (across.dot(from) - radius) / across.dot(direction);
  const double part = along.dot(way * direction - from);
  return from != to && across.dot(direction) > 0 && way >= 0 && part >= 0 && part <= (to - from).norm() ? way
                                                                                                        : HUGE_VAL;
}

}  // namespace

Laser::Laser(Flat position, double yaw, double reach) : position_(std::move(position)), yaw_(yaw), reach_(reach) {
  const Eigen::Matrix2d step = Eigen::Rotation2Dd(radians_per_degree).toRotationMatrix();
  directions_[0] = -Flat(std::cos(yaw), std::sin(yaw));
  for (std::size_t ray = 1; ray < rays; ++ray) directions_.at(ray) = step * directions_.at(ray - 1);
  ranges_.fill(HUGE_VALF);
}

void Laser::meet(const Obstacle& obstacle) {
  const double gap = gap_to(obstacle, position_);
  if (gap > reach_) return;
  const double radius = std::max(obstacle.radius, radians_per_degree * (gap + obstacle.radius));
  const Flat from = obstacle.from - position_;
  const Flat to = obstacle.to - position_;
  for (std::size_t ray = 0; ray < rays; ++ray) {
    const Flat& direction = directions_.at(ray);
    const double way = std::min({way_to_disc(direction, from, radius), way_to_disc(direction, to, radius),
                                 way_to_side(direction, from, to, radius)});
    if (way <= reach_) ranges_.at(ray) = std::min(ranges_.at(ray), static_cast<float>(way));
  }
}

void Laser::shade(const ObstacleTree& walls) {
  constexpr double hair = 1e-6;
  for (std::size_t ray = 0; ray < rays; ++ray) {
    const Flat end = position_ + std::min<double>(ranges_.at(ray), reach_) * directions_.at(ray);
    if (walls.is_in_way(position_, end, hair, false)) ranges_.at(ray) = NAN;
  }
}

Scan Laser::scan(const Flat& position) const {
  return {position, yaw_, ranges_, -std::numbers::pi, radians_per_degree, reach_};
}

}  // namespace lento
