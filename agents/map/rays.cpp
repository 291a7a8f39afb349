#include <algorithm>
#include <numbers>

#include "agents/map/grid.hpp"
#include "agents/map/rays.hpp"

namespace lento {
namespace {

/// Such a range places no hit, but it does show that something is in the way.
bool is_too_short(const Scan& scan, float range) { return range > 0 && range < scan.range_min; }

/// The index, with its fraction, of the ray that points at the point. It is outside the scan if none does.
double ray_toward(const Scan& scan, const Flat& point) {
  const double middle = static_cast<double>(scan.ranges.size() - 1) / 2;
  const auto seen_from = [&](double ray) {
    const Flat way = point - ray_origin(scan, ray);
    const double angle = std::remainder(std::atan2(way.y(), way.x()) - ray_angle(scan, ray), 2 * std::numbers::pi);
    return ray + angle / scan.angle_increment;
  };
  // The sensor moves little in a sweep, so a second look from where it was at about that ray is enough.
  return scan.drift.isZero(0) ? seen_from(middle) : seen_from(std::clamp(seen_from(middle), 0.0, 2 * middle));
}

/// The ray nearest to that index, which in a full sweep may be at its other end. Nothing outside the field of view.
std::optional<std::size_t> nearest_ray(const Scan& scan, double index) {
  const auto last = static_cast<double>(scan.ranges.size() - 1);
  const double rays_in_a_turn = 2 * std::numbers::pi / std::abs(scan.angle_increment);
  if (std::abs(index - last / 2) > rays_in_a_turn / 2) index -= std::copysign(rays_in_a_turn, index - last / 2);
  if (!(index >= -1 && index <= last + 1)) return std::nullopt;
  return static_cast<std::size_t>(std::clamp(std::round(index), 0.0, last));
}

}  // namespace

bool is_usable(const Scan& scan) {
  constexpr double least_radians_apart = 1e-6;
  return !scan.ranges.empty() &&
         std::isfinite(scan.position.squaredNorm() + scan.drift.squaredNorm() + scan.yaw + scan.angle_min +
                       scan.angle_increment + scan.range_max) &&
         std::abs(scan.angle_increment) > least_radians_apart && scan.range_min >= 0 && scan.range_min < scan.range_max;
}

bool has_readings(const Scan& scan) {
  return std::ranges::any_of(scan.ranges,
                             [&](float range) { return range == 0 || range >= scan.range_min || std::isinf(range); });
}

std::optional<double> hit_length(const Scan& scan, std::size_t ray) {
  const float range = scan.ranges[ray];
  if (range == -HUGE_VALF) return scan.range_min;
  // A driver that writes range_max has rounded it to a float, perhaps downward.
  const bool is_hit = range > 0 && range >= scan.range_min && range < static_cast<float>(scan.range_max);
  return is_hit ? std::optional<double>(range) : std::nullopt;
}

Evidence evidence_of(const Scan& scan, const Flat& middle, double radius) {
  constexpr double most_rays_aside = 8;  // It bounds the work for a spot that is very near.
  const double index = ray_toward(scan, middle);
  const std::optional<std::size_t> central = nearest_ray(scan, index);
  if (!central) return Evidence::none;
  const double distance = (middle - ray_origin(scan, static_cast<double>(*central))).norm();
  if (distance + radius >= scan.range_max) return Evidence::none;

  const double aside = std::max(radius / std::max(distance, radius) / std::abs(scan.angle_increment), 1.0);
  const auto count = static_cast<int>(std::min(std::ceil(aside), most_rays_aside));
  bool is_in_view = distance - radius > scan.range_min;
  for (int offset = -count; offset <= count; ++offset) {
    const std::optional<std::size_t> ray = nearest_ray(scan, index + aside * offset / count);
    is_in_view = is_in_view && ray;
    if (ray &&
        (is_too_short(scan, scan.ranges[*ray]) || hit_length(scan, *ray).value_or(HUGE_VAL) <= distance + radius))
      return Evidence::stopped;
  }
  if (hit_length(scan, *central)) return Evidence::passed;
  return is_in_view ? Evidence::no_return : Evidence::none;
}

bool is_blind(const Scan& scan, const OccupancyGrid& grid) {
  constexpr std::size_t most_rays = 360;  // It bounds the work.
  constexpr double sure_part = 0.8;       // Of range_max. Farther off, a dark wall gives no return.
  constexpr double least_meters = 1;      // Less may be a speck on the map, or a chair that has been moved.
  constexpr int least_rays = 16;          // A laser that loses a quarter of its rays never loses so many by chance.
  constexpr double seeing_part = 0.1;     // Glass and open doors may take most of the returns, but not all.
  const std::size_t stride = (scan.ranges.size() + most_rays - 1) / most_rays;
  int expected = 0;
  int returned = 0;
  double meters = 0;
  for (std::size_t ray = 0; ray < scan.ranges.size(); ray += stride) {
    const auto index = static_cast<double>(ray);
    const std::optional<double> way =
        way_to_occupied(grid, ray_origin(scan, index), ray_direction(scan, index), sure_part * scan.range_max);
    if (!way || *way - grid.resolution <= scan.range_min) continue;
    ++expected;
    // A nearer return counts too, since a robot or a person may hide the wall.
    if (hit_length(scan, ray)) ++returned;
    meters += *way * std::abs(scan.angle_increment) * static_cast<double>(stride);
  }
  return expected >= least_rays && meters >= least_meters && returned < seeing_part * expected;
}

}  // namespace lento
