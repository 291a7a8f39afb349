#include <numbers>

#include "agents/motion/field_of_view.hpp"

namespace lento {

std::size_t FieldOfView::degree_of(double angle) {
  const double degree = std::round(std::remainder(angle, 2 * std::numbers::pi) / radians_per_degree);
  return static_cast<std::size_t>(degree + degrees) % degrees;
}

bool FieldOfView::covers(double angle) const {
  constexpr std::size_t degrees_aside = 20;  // A robot has a width, so the very edge of a view will not do.
  constexpr std::size_t widest_gap = 6;      // In degrees. Two lasers that are back to back leave a seam.
  const std::size_t first = degree_of(angle) + degrees - degrees_aside;
  std::size_t missing = 0;
  for (std::size_t degree = first; degree <= first + 2 * degrees_aside; ++degree)
    missing += covered_[degree % degrees] ? 0 : 1;
  return missing <= widest_gap;
}

bool FieldOfView::covers(const Scene& scene, const Point& way) const {
  return way.head<2>().isZero(0) || covers(std::atan2(way.y(), way.x()) - scene.own.steady_heading());
}

double FieldOfView::middle() const {
  std::size_t widest = 0;
  std::size_t end = 0;
  // Twice round, for a stretch that goes through 0.
  for (std::size_t degree = 0, width = 0; degree < 2 * degrees; ++degree) {
    width = covered_[degree % degrees] ? width + 1 : 0;
    if (width <= widest) continue;
    widest = width;
    end = degree;
  }
  return (static_cast<double>(end) - (static_cast<double>(widest) - 1) / 2) * radians_per_degree;
}

std::optional<double> FieldOfView::heading_for(const Scene& scene, const Point& velocity) const {
  constexpr double room = 30 * radians_per_degree;  // At the edge of its view, each swerve would stop the base.
  const double course = std::atan2(velocity.y(), velocity.x());
  // Wheels come here only if nothing looks ahead, and they reverse only if something looks back.
  if (scene.limits.own.has_wheels)
    return scene.limits.own.reverses ? std::optional(course + std::numbers::pi) : std::nullopt;
  const double heading = scene.own.steady_heading();
  const bool is_covered = covers(course - heading);
  if (is_covered && (!can_turn_ || (covers(course - heading - room) && covers(course - heading + room))))
    return heading;
  const double best = middle();
  if (can_turn_ && covers(best)) return course - best;
  return is_covered ? std::optional(heading) : std::nullopt;
}

std::optional<Move> FieldOfView::drive_in_view(const Scene& scene, const Point& velocity) const {
  const bool has_wheels = scene.limits.own.has_wheels;
  if (velocity.head<2>().isZero(0) || (has_wheels && covers(0))) return drive(scene, velocity);
  const std::optional<double> heading = heading_for(scene, velocity);
  if (!heading) return std::nullopt;
  const bool is_covered = covers(scene, velocity);
  const bool is_behind = std::cos(*heading - scene.own.steady_heading()) > 0;
  if (has_wheels && is_covered && is_behind) return drive(scene, velocity);
  if (has_wheels) return scene.own.move(1).way.isZero(0) ? face(scene, *heading) : scene.own.braking();
  return Move{drive(scene, is_covered ? velocity : Point(0, 0, velocity.z())).way, face(scene, *heading).turn};
}

Move FieldOfView::kept_in_view(const Scene& scene, const Move& checked, double turn) const {
  const bool is_covered = covers(scene, checked.way);
  if (scene.limits.own.has_wheels) return is_covered ? checked : scene.own.braking();
  // The turn of a holonomic base changes nothing of its way, so it goes on whatever the check has made of that.
  return {is_covered ? checked.way : scene.own.braking().way, turn};
}

}  // namespace lento
