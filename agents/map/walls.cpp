#include "agents/map/grid.hpp"
#include "agents/map/walls.hpp"
#include "agents/motion/limits.hpp"

namespace lento {

Walls::Walls(Surroundings surroundings) : surroundings_(std::move(surroundings)) {
  constexpr double pose_errors_of_clearance = 1.6;  // The steering stays that much farther off than the check needs.
  constexpr double spare_spacings = 0.005;          // So that the steering takes every gap that a route does.
  tree_.assign(surroundings_.obstacles, surroundings_.grid ? outline_of(*surroundings_.grid) : std::vector<Obstacle>());
  clearance_ = surroundings_.spacing / 2 + pose_errors_of_clearance * surroundings_.pose_error;
  passing_ = clearance_ + (wall_margin / 2 + spare_spacings) * surroundings_.spacing;
}

bool Walls::is_on_blocked_cell(const Flat& point) const {
  return surroundings_.grid && blocks(*surroundings_.grid, point);
}

bool Walls::is_clear(const Point& point, double distance) const {
  const Arena& arena = surroundings_.arena;
  return std::min((point - arena.min).minCoeff(), (arena.max - point).minCoeff()) >= distance &&
         !is_on_blocked_cell(point.head<2>()) && !tree_.is_within(point.head<2>(), distance);
}

Point Walls::inside(const Point& point) const {
  const Arena& arena = surroundings_.arena;
  return point.array().max(arena.min.array() + clearance_).min(arena.max.array() - clearance_);
}

double FreeSpace::gap_at(const Flat& point, double most) const {
  visit_near(point, most, [&](const Obstacle& obstacle) { most = std::min(most, gap_to(obstacle, point)); });
  return most;
}

bool FreeSpace::is_open(const Flat& from, const Flat& to) const {
  return (seen == nullptr || !seen->is_in_way(from, to, walls.passing(), true)) &&
         !walls.tree().is_in_way(from, to, walls.passing(), true);
}

std::optional<Flat> FreeSpace::freed(Flat point, const Flat& toward) const {
  constexpr int most_pushes = 12;
  constexpr double rounding_part = 1e-6;
  const double clearance = walls.clearance();
  for (int push = 0; push < most_pushes; ++push) {
    point = walls.inside({point.x(), point.y(), 0}).head<2>();
    const Obstacle* nearest = nullptr;
    double least = (1 - rounding_part) * clearance;
    visit_near(point, clearance, [&](const Obstacle& obstacle) {
      if (gap_to(obstacle, point) >= least) return;
      least = gap_to(obstacle, point);
      nearest = &obstacle;
    });
    const bool is_in_wall = walls.is_on_blocked_cell(point);
    if (nearest == nullptr) return is_in_wall ? std::nullopt : std::optional(point);
    const Flat foot = nearest_on(*nearest, point);
    Flat outward = is_in_wall ? foot - point : point - foot;
    if (outward.norm() < rounding_part * clearance) outward = toward - nearest_on(*nearest, toward);
    point = foot + (nearest->radius + clearance) * outward.normalized();
  }
  return std::nullopt;
}

Flat FreeSpace::slid_toward(const Flat& from, const Flat& place) const {
  constexpr int most_slides = 40;
  constexpr double stride_part = 0.9;  // A stride shorter than the clearance crosses no wall.
  constexpr double least_gain_part = 1e-4;
  Flat end = from;
  for (int slide = 0; slide < most_slides; ++slide) {
    const double left = (place - end).norm();
    const std::optional<Flat> next =
        freed(end + std::min(stride_part * walls.clearance(), left) * (place - end).normalized(), end);
    if (!next || (place - *next).norm() > left - least_gain_part * walls.clearance() || !is_open(from, *next)) break;
    end = *next;
  }
  return end;
}

}  // namespace lento
