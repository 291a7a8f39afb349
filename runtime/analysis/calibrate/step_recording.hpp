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

/// Reads the columns time, command and x, and turn_command and yaw if the table has them. Throws InputError.
[[nodiscard]] StepRecording read_step_recording(const std::filesystem::path& path);

}  // namespace lento
