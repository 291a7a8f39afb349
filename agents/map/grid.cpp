#include "agents/map/grid.hpp"

namespace lento {
namespace {

/// A way along the grid's own axes.
Flat unturned(const OccupancyGrid& grid, const Flat& way) {
  return grid.yaw == 0 ? way : Flat(Eigen::Rotation2Dd(-grid.yaw) * way);
}

/// `own` is in cells from the grid's origin. All that is off the grid is unknown.
std::uint8_t cell_at(const OccupancyGrid& grid, const Flat& own) {
  const bool is_on_grid =
      own.minCoeff() >= 0 && own.x() < static_cast<double>(grid.width) && own.y() < static_cast<double>(grid.height());
  return is_on_grid ? grid.blocked[static_cast<std::size_t>(own.y()) * grid.width + static_cast<std::size_t>(own.x())]
                    : OccupancyGrid::unknown;
}

}  // namespace

bool blocks(const OccupancyGrid& grid, const Flat& point) {
  return cell_at(grid, unturned(grid, (point - grid.origin) / grid.resolution)) != 0;
}

std::optional<double> way_to_occupied(const OccupancyGrid& grid, const Flat& from, const Flat& direction,
                                      double reach) {
  constexpr int most_cells = 400;  // It bounds the work. That is 20 m of a usual map.
  const Flat start = unturned(grid, (from - grid.origin) / grid.resolution);
  const Flat stride = unturned(grid, direction);
  for (int cells = 0; cells < most_cells && cells * grid.resolution < reach; ++cells) {
    const std::uint8_t cell = cell_at(grid, start + cells * stride);
    if (cell == OccupancyGrid::unknown) break;
    if (cell != 0) return cells * grid.resolution;
  }
  return std::nullopt;
}

std::vector<Obstacle> outline_of(const OccupancyGrid& grid) {
  constexpr std::size_t none = std::numeric_limits<std::size_t>::max();
  const std::size_t height = grid.height();
  // The column or row before the first wraps round to `none`, which is off the grid too.
  const auto is_free = [&](std::size_t column, std::size_t row) {
    return column < grid.width && row < height && grid.blocked[row * grid.width + column] == 0;
  };
  std::vector<Obstacle> lines;
  std::vector<std::size_t> rising_from(grid.width + 1, none);  // The row in which each upright line began.
  for (std::size_t row = 0; row <= height; ++row) {
    std::size_t level_from = none;
    for (std::size_t column = 0; column <= grid.width; ++column) {
      const bool has_line_below = is_free(column, row) != is_free(column, row - 1);
      if (!has_line_below && level_from != none)
        lines.push_back({corner_of(grid, level_from, row), corner_of(grid, column, row)});
      level_from = has_line_below ? std::min(level_from, column) : none;

      const bool has_line_before = is_free(column, row) != is_free(column - 1, row);
      std::size_t& from = rising_from[column];
      if (!has_line_before && from != none)
        lines.push_back({corner_of(grid, column, from), corner_of(grid, column, row)});
      from = has_line_before ? std::min(from, row) : none;
    }
  }
  return lines;
}

}  // namespace lento
