#pragma once

#include <filesystem>

#include <lento/runtime/scenario/scenario.hpp>

/// A path as a table: a time, the axes and perhaps the turn in each row.
namespace lento {

/// Throws InputError.
[[nodiscard]] std::vector<Waypoint> read_path(const std::filesystem::path& file);

/// Where a run folder stores a path, or nothing for one that is short enough to stand in its scenario. The name follows
/// from the content, so scenarios that read the same are the same.
[[nodiscard]] std::string stored_path_name(std::span<const Waypoint> path);

[[nodiscard]] std::string path_header(std::size_t axes, bool has_turn);
[[nodiscard]] std::string path_row(const Waypoint& point, bool has_turn);

}  // namespace lento
