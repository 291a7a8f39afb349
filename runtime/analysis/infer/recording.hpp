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
  double start = 0;
  double span = 0;
  std::size_t samples = 0;
  bool whole_times = true;
  std::vector<std::string> notes;
};

struct TimeWindow {
  std::optional<double> from;
  std::optional<double> until;
};

/// Reads a long table (time, agent, values) or a wide one (time, a column an agent) in two passes, so it may be
/// larger than memory and in any order. Empty and NaN cells are missing samples. Throws InputError.
[[nodiscard]] Recording read_recording(const std::filesystem::path& path, const Network& network,
                                       const TimeWindow& window = {});

}  // namespace lento
