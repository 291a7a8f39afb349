#include "agents/controller/laser_watch.hpp"
#include "agents/map/rays.hpp"

namespace lento::detail {

void LaserWatch::note(const Scan& scan, bool is_blind, double now) {
  constexpr double all_round_degrees = 330;  // A full sweep falls short by what the robot turns against it meanwhile.
  scanned_at_ = now;
  if (is_blind) blind_at_ = now;
  const auto rays = static_cast<double>(scan.ranges.size());
  const double width = rays * std::abs(scan.angle_increment) / radians_per_degree;
  const std::size_t count = width >= all_round_degrees ? FieldOfView::degrees : static_cast<std::size_t>(width);
  const std::size_t first = FieldOfView::degree_of(std::min(ray_angle(scan, 0), ray_angle(scan, rays - 1)));
  for (std::size_t degree = first; degree < first + count; ++degree) swept_.set(degree % FieldOfView::degrees);
}

std::optional<FieldOfView::Directions> LaserWatch::covered(double heading) {
  if (!scanned_at_) return std::nullopt;
  const std::size_t ahead = FieldOfView::degree_of(heading);
  FieldOfView::Directions directions;
  for (std::size_t degree = 0; degree < FieldOfView::degrees; ++degree) {
    if (swept_[(ahead + degree) % FieldOfView::degrees]) covered_at_.at(degree) = *scanned_at_;
    directions[degree] = is_recent(covered_at_.at(degree));
  }
  swept_.reset();
  return directions.all() ? std::nullopt : std::optional(directions);
}

}  // namespace lento::detail
