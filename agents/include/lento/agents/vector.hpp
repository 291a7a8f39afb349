#pragma once

#include <cstdint>
#include <limits>
#include <span>
#include <vector>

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

/// A floor as square cells. All that is off the grid blocks.
struct OccupancyGrid {
  /// A cell that blocks, but in which a laser need not find anything. Any other value but 0 is an occupied cell.
  static constexpr std::uint8_t unknown = 255;

  std::size_t width = 0;
  std::vector<std::uint8_t> blocked{};               ///< Row after row from the bottom, with 0 for a free cell.
  double resolution = 0;                             ///< The side of a cell.
  Eigen::Vector2d origin = Eigen::Vector2d::Zero();  ///< The outer corner of the first cell.
  double yaw = 0;                                    ///< The grid is turned about the origin by this many radians.

  [[nodiscard]] std::size_t height() const { return blocked.size() / width; }
};

/// One sweep of a laser, with the fields of ROS's LaserScan. A range of −infinity is a hit too near to measure. Any
/// other that is zero, NaN, under `range_min`, or at or past `range_max` is a ray without a return.
struct Scan {
  Eigen::Vector2d position = Eigen::Vector2d::Zero();  ///< Of the sensor at the first ray, in the frame that all share.
  double yaw = 0;
  std::span<const float> ranges{};
  double angle_min = 0;
  double angle_increment = 0;
  double range_max = 0;
  double range_min = 0;
  /// How far the sensor moves from one ray to the next. What it turns meanwhile belongs in `angle_increment`.
  Eigen::Vector2d drift = Eigen::Vector2d::Zero();
};

}  // namespace lento
