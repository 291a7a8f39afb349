#pragma once

#include <filesystem>
#include <optional>

#include <lento/runtime/network/network.hpp>

namespace lento {

/// Somebody's trajectories, averaged into a bounded number of time bins that are finest at the start.
struct Recording {
  struct Bin {
    double count = 0;
    double time = 0;  ///< The mean, from the recording's start.
    double value = 0;
  };
  using Track = std::vector<Bin>;  ///< One axis of one agent, without its empty bins.

  [[nodiscard]] std::span<const Track> tracks_of(AgentId agent) const {
    return std::span(tracks).subspan(agent * axes, axes);
  }

  std::vector<Track> tracks;
  std::size_t axes = 1;
  double start = 0;  ///< Times are in seconds, if the file tells its unit.
  double span = 0;
  double unit = 1;  ///< Of the time column.
  std::size_t samples = 0;
  bool whole_times = true;
  std::vector<std::string> notes;
};

/// What is empty is told from the header, or cuts nothing.
struct RecordingOptions {
  std::string from{};  ///< As the time column writes it. Where that has clock times, also seconds after its first.
  std::string until{};
  std::string time_column{};
  std::string agent_column{};
  std::vector<std::string> state_columns{};  ///< The axes; in a wide table, those of each agent in turn.
};

/// Reads a long table (time, agent, values) or a wide one (time, a column an agent) in two passes, so it may be
/// larger than memory and in any order. Empty and NaN cells are missing samples. Throws InputError.
[[nodiscard]] Recording read_recording(const std::filesystem::path& path, const Network& network,
                                       const RecordingOptions& options = {});

}  // namespace lento
