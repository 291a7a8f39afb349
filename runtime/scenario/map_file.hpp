#pragma once

#include <lento/runtime/scenario/read_scenario.hpp>

namespace lento {

/// Where a run folder keeps that map. The name tells maps apart, so that a sweep does not resume on another one.
[[nodiscard]] std::string stored_map_name(const OccupancyGrid& grid);

/// Writes it there, with its image, as map_server would. Throws RunError.
void store_map(const OccupancyGrid& grid, const std::filesystem::path& folder);

}  // namespace lento
