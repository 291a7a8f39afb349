#pragma once

#include <limits>

#include <Eigen/Core>

namespace lento {

inline constexpr int max_dimension = 8;
inline constexpr int max_position_axes = 3;

/// A state, input or offset. Its storage is inline, so that a step never allocates.
using Vector = Eigen::Matrix<double, Eigen::Dynamic, 1, Eigen::DontAlign, max_dimension, 1>;

/// A place or a way in space. In the plane its third axis is 0.
using Point = Eigen::Vector3d;

/// Whatever is within `radius` of the line from `from` to `to`: a wall, or a pillar if they are equal. In 3 axes it is
/// upright and endless.
struct Obstacle {
  Eigen::Vector2d from = Eigen::Vector2d::Zero();
  Eigen::Vector2d to = from;
  double radius = 0;
};

/// The box that bodies stay in. An axis without bounds is infinite.
struct Arena {
  Point min = Point::Constant(-std::numeric_limits<double>::infinity());
  Point max = Point::Constant(std::numeric_limits<double>::infinity());
};

}  // namespace lento
