#pragma once

#include "runtime/analysis/calibrate/step_recording.hpp"

namespace lento {

/// A base's speed loop on one axis, in seconds. It covers wheels with a plain lag, and a drone's autopilot.
struct SpeedLoop {
  double latency = 0;       ///< Of the command and the pose together.
  double proportional = 1;  ///< The acceleration for an error of the speed.
  double integral = 0;      ///< The acceleration for the sum of that error.
  double tilt_lag = 0;      ///< The time constant in which that acceleration comes about.
  double max_acceleration = 1;
  double gain = 1;  ///< The speed that it settles on, over the command.
};

/// What a loop does under the commands of a Response, from rest.
struct LoopAnswer {
  std::vector<double> positions;  ///< At the times of the samples.
  double top_speed = 0;
  double acceleration = 0;  ///< The greatest that lasts long enough for poses to show it.
};
[[nodiscard]] LoopAnswer answer_of(const SpeedLoop& loop, const Response& response);

struct BaseFit {
  SpeedLoop loop;           ///< Its acceleration is no more than the base has shown.
  double misfit = 0;        ///< The standard deviation of a position about what the loop does.
  double worst_misfit = 0;  ///< The most that the way of any one second differs from the loop's.
  double noise = 0;         ///< The standard deviation while the base is sent zeros and is at rest. NaN if it never is.
};

/// The loop that explains the response best, by least squares.
[[nodiscard]] BaseFit fit_base(const Response& response);

/// The greatest of its commands, either way.
[[nodiscard]] double top_speed_of(const Response& response);

}  // namespace lento
