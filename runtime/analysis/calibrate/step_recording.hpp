#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include <lento/runtime/network/input_error.hpp>

namespace lento {

/// How a base answered its commands on one axis: along a line in meters, or in its turn in radians.
struct Response {
  struct Sample {
    double time = 0;
    double command = 0;  ///< A speed, which holds until the next sample.
    double position = 0;
  };

  std::vector<Sample> samples;  ///< Their times rise, from 0.
};

struct StepRecording {
  Place place;
  Response drive;
  std::optional<Response> turn{};
  std::vector<std::string> notes{};
};

/// For a table that has several, as PlotJuggler exports them. Empty means the only one, or else cmd_vel and odom.
struct StepTopics {
  std::string command{};
  std::string pose{};
};

/// Reads a table as docs/calibration.md describes it. Throws InputError.
[[nodiscard]] StepRecording read_step_recording(const std::filesystem::path& path, const StepTopics& topics = {});

}  // namespace lento
