#pragma once

#include <optional>

#include "agents/map/obstacle_tree.hpp"

namespace lento {

[[nodiscard]] inline bool is_usable(const OccupancyGrid& grid) {
  return grid.width > 0 && !grid.blocked.empty() && grid.blocked.size() % grid.width == 0 && grid.resolution > 0 &&
         std::isfinite(grid.resolution * static_cast<double>(grid.blocked.size()) + grid.origin.squaredNorm() +
                       grid.yaw);
}

/// Where a corner of the cells lies, counted from the origin.
[[nodiscard]] inline Flat corner_of(const OccupancyGrid& grid, std::size_t column, std::size_t row) {
  const Flat own = grid.resolution * Flat(static_cast<double>(column), static_cast<double>(row));
  return grid.origin + (grid.yaw == 0 ? own : Flat(Eigen::Rotation2Dd(grid.yaw) * own));
}

[[nodiscard]] bool blocks(const OccupancyGrid& grid, const Flat& point);
/// How far a ray goes to an occupied cell, to within a cell. Nothing if that is out of reach, or behind an unknown one.
[[nodiscard]] std::optional<double> way_to_occupied(const OccupancyGrid& grid, const Flat& from, const Flat& direction,
                                                    double reach);

/// The lines between free cells and those that block, each as long as it goes straight.
[[nodiscard]] std::vector<Obstacle> outline_of(const OccupancyGrid& grid);

}  // namespace lento
