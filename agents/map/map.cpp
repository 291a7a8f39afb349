#include <numbers>

#include "agents/map/map.hpp"

namespace lento {
namespace {

/// The steering stays this many pose errors farther off than the check needs.
constexpr double pose_errors_of_clearance = 1.6;
/// A route bends this part of the clearance farther out, so that the next corner is in sight before it gets there.
constexpr double corner_margin = 0.2;
constexpr double rounding_part = 1e-6;

double cross(const Flat& one, const Flat& other) { return one.x() * other.y() - one.y() * other.x(); }

double gap_to(const Obstacle& obstacle, const Flat& point) {
  return (nearest_on(obstacle, point) - point).norm() - obstacle.radius;
}

bool do_cross(const Obstacle& one, const Obstacle& other) {
  const auto parts = [](const Obstacle& line, const Obstacle& ends) {
    return cross(line.to - line.from, ends.from - line.from) * cross(line.to - line.from, ends.to - line.from) < 0;
  };
  return parts(one, other) && parts(other, one);
}

}  // namespace

Flat nearest_on(const Obstacle& obstacle, const Flat& point) {
  const Flat way = obstacle.to - obstacle.from;
  const double along = way.dot(point - obstacle.from);
  return along <= 0 ? obstacle.from : Flat(obstacle.from + std::min(along / way.squaredNorm(), 1.0) * way);
}

Map::Map(Surroundings surroundings)
    : surroundings_(std::move(surroundings)),
      tree_(surroundings_.obstacles),
      clearance_(surroundings_.spacing / 2 + pose_errors_of_clearance * surroundings_.pose_error) {
  for (const Obstacle& obstacle : tree_.all()) add_corners(obstacle);
}

double Map::corner_reach() const { return (1 + 2 * corner_margin) * clearance_; }

// Each end gets half of a regular polygon, whose sides touch the circle that a route goes round.
void Map::add_corners(const Obstacle& obstacle) {
  constexpr double fewest = 4;
  constexpr double most = 64;
  const double radius = obstacle.radius + (1 + corner_margin) * clearance_;
  const double widest_half_angle = std::acos(radius / (obstacle.radius + corner_reach()));
  const double count = std::clamp(std::ceil(std::numbers::pi / 2 / widest_half_angle), fewest, most);
  const double angle = std::numbers::pi / count;
  const Flat along = obstacle.from == obstacle.to ? Flat::UnitX() : (obstacle.to - obstacle.from).normalized();
  for (int index = 0; index < 2 * count; ++index) {
    const Flat outward = Eigen::Rotation2Dd((index + 0.5) * angle - std::numbers::pi / 2) * along;
    const Flat at = (index < count ? obstacle.to : obstacle.from) + radius / std::cos(angle / 2) * outward;
    if (freed(at, at) == at) corners_.push_back({at, outward});
  }
  first_corners_.push_back(corners_.size());
}

bool Map::is_clear(const Point& point, double distance) const {
  const Arena& arena = surroundings_.arena;
  double least = std::min((point - arena.min).minCoeff(), (arena.max - point).minCoeff());
  tree_.visit_near(point.head<2>(), std::max(distance, 0.0),
                   [&](const Obstacle& obstacle) { least = std::min(least, gap_to(obstacle, point.head<2>())); });
  return least >= distance;
}

bool Map::is_open(const Flat& from, const Flat& to) const {
  const Obstacle line{from, to};
  const Flat way = to - from;
  const Eigen::AlignedBox2d around(Flat(from.cwiseMin(to).array() - clearance_),
                                   Flat(from.cwiseMax(to).array() + clearance_));
  const double width = clearance_ * way.norm();
  const auto is_passed = [&](const Eigen::AlignedBox2d& box) {
    return box.intersects(around) &&
           std::abs(cross(way, box.center() - from)) <= width + way.cwiseAbs().dot(box.sizes().reverse()) / 2;
  };
  return !tree_.any_of(is_passed, [&](std::size_t index) {
    const Obstacle& obstacle = tree_.all()[index];
    if (do_cross(line, obstacle)) return true;
    const double least = std::min({gap_to(obstacle, to), gap_to(line, obstacle.from) - obstacle.radius,
                                   gap_to(line, obstacle.to) - obstacle.radius});
    return least < std::min(clearance_, gap_to(obstacle, from)) - rounding_part * clearance_;
  });
}

Point Map::inside(const Point& point) const {
  const Arena& arena = surroundings_.arena;
  return point.array().max(arena.min.array() + clearance_).min(arena.max.array() - clearance_);
}

std::optional<Flat> Map::freed(Flat point, const Flat& toward) const {
  constexpr int most_pushes = 12;
  for (int push = 0; push < most_pushes; ++push) {
    point = inside({point.x(), point.y(), 0}).head<2>();
    const Obstacle* nearest = nullptr;
    double least = (1 - rounding_part) * clearance_;
    tree_.visit_near(point, clearance_, [&](const Obstacle& obstacle) {
      if (gap_to(obstacle, point) >= least) return;
      least = gap_to(obstacle, point);
      nearest = &obstacle;
    });
    if (nearest == nullptr) return point;
    const Flat foot = nearest_on(*nearest, point);
    const bool is_in_middle = (point - foot).norm() < rounding_part * clearance_;
    const Flat outward = is_in_middle ? toward - nearest_on(*nearest, toward) : point - foot;
    point = foot + (nearest->radius + clearance_) * outward.normalized();
  }
  return std::nullopt;
}

}  // namespace lento
