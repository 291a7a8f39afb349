#pragma once

#include <optional>

#include "agents/map/obstacle_tree.hpp"

/// What the rays of a scan mean, and where they go.
namespace lento {

[[nodiscard]] bool is_usable(const Scan& scan);
/// False if every range is NaN, negative or too short, which no working laser writes. Zeros and infinities may be an
/// open hall.
[[nodiscard]] bool has_readings(const Scan& scan);

/// How far from the sensor a ray has hit something. Nothing for a ray without a return.
[[nodiscard]] std::optional<double> hit_length(const Scan& scan, std::size_t ray);

/// Where the sensor was when it took that ray.
[[nodiscard]] inline Flat ray_origin(const Scan& scan, double ray) { return scan.position + ray * scan.drift; }
/// In the frame that all share.
[[nodiscard]] inline double ray_angle(const Scan& scan, double ray) {
  return scan.yaw + scan.angle_min + ray * scan.angle_increment;
}
[[nodiscard]] inline Flat ray_direction(const Scan& scan, double ray) {
  return {std::cos(ray_angle(scan, ray)), std::sin(ray_angle(scan, ray))};
}

/// What a scan tells of a spot.
enum class Evidence : std::uint8_t {
  none,       ///< The spot is out of view, or too near for a return.
  stopped,    ///< A ray ends in the spot, or before it.
  passed,     ///< The ray through its middle has hit something behind it.
  no_return,  ///< It is in view, and nothing has come back from it.
};

[[nodiscard]] Evidence evidence_of(const Scan& scan, const Flat& middle, double radius);

/// Whether the scan should have hit a good stretch of the grid's occupied cells, and next to none of those rays has a
/// return.
[[nodiscard]] bool is_blind(const Scan& scan, const OccupancyGrid& grid);

}  // namespace lento
