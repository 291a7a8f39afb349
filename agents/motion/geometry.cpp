#include <Eigen/Geometry>

#include "agents/motion/geometry.hpp"

namespace lento {

Point right_of(const Point& way) {
  constexpr double nearly_all = 0.9;
  const bool is_vertical = std::abs(way.z()) > nearly_all * way.norm();
  return way.cross(is_vertical ? Point::UnitX() : Point::UnitZ()).normalized();
}

Point way_between(const Segment& one, const Segment& other) {
  const Point own_way = one.to - one.from;
  const Point normal = own_way.cross(other.to - other.from);
  // From where the endless lines come nearest, each end is held to its segment in turn.
  const double part =
      normal.isZero(0) ? 0 : (other.from - one.from).cross(other.to - other.from).dot(normal) / normal.squaredNorm();
  const Point there = other.nearest_to(one.from + std::clamp(part, 0.0, 1.0) * own_way);
  return there - one.nearest_to(there);
}

}  // namespace lento
