#pragma once

#include <filesystem>

#include <lento/runtime/scenario/scenario.hpp>

/// A path as a table: a time, the axes and perhaps the turn in each row.
namespace lento {

/// Times count from the start of the run, or from that of the phase. Dates and clock times then start with it.
enum class PathTimes : std::uint8_t { run, phase };

template <>
struct Choices<PathTimes> {
  static constexpr std::array names{"run", "phase"};
};

/// Columns that are not given, by name or by number from 1, are told from the header.
struct PathOptions {
  std::string time_column{};
  std::vector<std::string> columns{};
  std::string turn_column{};
  PathTimes times = PathTimes::run;
  std::optional<double> speed{};  ///< In place of times.
};

/// For `phase`, whose start and input it goes by. Throws InputError.
[[nodiscard]] std::vector<Waypoint> read_path(const std::filesystem::path& path, const Phase& phase,
                                              const PathOptions& options, std::vector<std::string>& notes);

/// Reads `phase.path_file`, which may be a path that a run folder stores. Throws InputError.
[[nodiscard]] std::vector<Waypoint> read_path_file(const Phase& phase, std::vector<std::string>& notes);

/// Turns that all lie within ±180 degrees, or within 0 to 360, are headings: this adds whole turns so that each step
/// goes the short way. A step between exactly 0 and 360 stays a full circle, and other turns stay as they are.
void unwrap_turns(std::span<Waypoint> points);

/// Gives the points the times at which an input of that speed passes them.
void time_by_speed(std::span<Waypoint> points, const Phase& phase, double speed);

/// Where a run folder stores a path, or nothing for one that is short enough to stand in its scenario. The name follows
/// from the content, so scenarios that read the same are the same.
[[nodiscard]] std::string stored_path_name(std::span<const Waypoint> path);

[[nodiscard]] std::string path_header(std::size_t axes, bool has_turn);
[[nodiscard]] std::string path_row(const Waypoint& point, bool has_turn);

}  // namespace lento
