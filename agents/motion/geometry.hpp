#pragma once

#include <algorithm>
#include <numbers>

#include <lento/agents/vector.hpp>

namespace lento {

inline constexpr double radians_per_degree = std::numbers::pi / 180;

/// What is left of a vector after a subtraction is only rounding if it is shorter than this part of it.
inline constexpr double rounding_remainder = 1e-9;

[[nodiscard]] inline Point point_of(const auto& vector) {
  return {vector[0], vector[1], vector.size() > 2 ? vector[2] : 0};
}

[[nodiscard]] inline Point shortened_to(const Point& way, double length) {
  const double squared = way.squaredNorm();
  return squared > length * length ? Point(length / std::sqrt(squared) * way) : way;
}

/// Counterclockwise, as seen from above.
[[nodiscard]] inline Point turned(const Point& way, double radians) {
  if (radians == 0) return way;
  const double cosine = std::cos(radians);
  const double sine = std::sin(radians);
  return {cosine * way.x() - sine * way.y(), sine * way.x() + cosine * way.y(), way.z()};
}

/// A unit vector to the right of `way`, as seen from above. For one that is nearly vertical, as seen along x.
[[nodiscard]] Point right_of(const Point& way);

struct Segment {
  Point from;
  Point to;

  [[nodiscard]] Point nearest_to(const Point& point) const {
    const Point way = to - from;
    const double along = way.dot(point - from);
    return along <= 0 ? from : Point(from + std::min(along / way.squaredNorm(), 1.0) * way);
  }
};

/// The shortest way from one segment to the other.
[[nodiscard]] Point way_between(const Segment& one, const Segment& other);

}  // namespace lento
