#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "agents/motion/own_motion.hpp"
#include "runtime/analysis/calibrate/calibrate.hpp"

namespace lento {
namespace {

/// The names of one axis's columns and its unit, for messages.
struct RecordedAxis {
  const char* command;
  const char* position;
  const char* unit;
};

constexpr const char* steps_remedy =
    "record a rest, a sudden step to the top speed that lasts some seconds, and a sudden stop with 3 s of rest after "
    "it";

/// Only such a stop shows how far a base overshoots.
bool has_sudden_stop(const Response& response) {
  constexpr double driving_seconds = 1;
  constexpr double resting_seconds = 2;
  constexpr double stopping_seconds = 0.3;  // It allows for the rows of a command that is smoothed or resampled.
  const double fast = top_speed_of(response) / 2;
  double slow_at = 0;
  std::optional<double> drove_at;
  for (const Response::Sample& sample : response.samples) {
    if (std::abs(sample.command) < fast) slow_at = sample.time;
    if (sample.time - slow_at >= driving_seconds) drove_at = sample.time;
    if (!drove_at) continue;
    if (sample.command != 0 && sample.time - *drove_at > stopping_seconds) {
      drove_at.reset();
    } else if (sample.time - *drove_at > stopping_seconds + resting_seconds) {
      return true;
    }
  }
  return false;
}

BaseFit checked_fit(const Response& response, const RecordedAxis& axis, const Place& place) {
  constexpr double noisiest_seconds = 0.2;  // Poses that are off by the way of that long cannot show a delay.
  constexpr double gain_tolerance = 0.2;
  constexpr double misfit_noises = 2;
  constexpr double misfit_seconds = 0.03;  // A model that is off by the way of that long is off by little of a delay.
  constexpr double jump_noises = 8;        // Over five standard deviations of the difference of two poses.
  constexpr double jump_seconds = 0.4;     // More than a pose can be older than the one before.
  const auto refuse_unless = [&](bool holds, const std::string& problem, const std::string& remedy) {
    if (!holds) throw InputError(place, problem, remedy);
  };
  const double top_speed = top_speed_of(response);
  refuse_unless(
      top_speed > 0 && has_sudden_stop(response),
      fmt::format("{} has no sudden stop from a steady speed, so it cannot tell how the base brakes", axis.command),
      steps_remedy);
  refuse_unless(response.samples.front().command == 0, fmt::format("{} does not start at 0", axis.command),
                steps_remedy);
  const BaseFit fit = fit_base(response);
  refuse_unless(!std::isnan(fit.noise), "the base never rests for long enough to tell the noise of its poses",
                steps_remedy);
  // A base that hardly moves also fits a loop with the right gain and next to no acceleration.
  const double gain = std::min(fit.loop.gain, answer_of(fit.loop, response).top_speed / top_speed);
  refuse_unless(
      std::abs(gain - 1) <= gain_tolerance,
      fmt::format("{} moves at {:.2f} times {}", axis.position, gain, axis.command),
      fmt::format(
          "give them in {0} and {0} a second, drive along x or give y too, and command no more than the base can do",
          axis.unit));
  refuse_unless(fit.noise <= noisiest_seconds * top_speed,
                fmt::format("{} is off by {:.2g} {} at rest, which hides how the base answers", axis.position,
                            fit.noise, axis.unit),
                "record at a greater speed, or with better poses");
  refuse_unless(fit.misfit <= misfit_noises * fit.noise + misfit_seconds * top_speed &&
                    fit.worst_misfit <= jump_noises * fit.noise + jump_seconds * top_speed,
                fmt::format("{} does not follow {} as a base would: the best model is off by up to {:.2g} {}",
                            axis.position, axis.command, fit.worst_misfit, axis.unit),
                "record it again on a straight, free line, with nothing else driving it and no jump of its pose");
  return fit;
}

/// How the model stops, against a body without delay.
struct Stop {
  double late_seconds = 0;  ///< It goes farther by this long at its speed. A delay as long covers that.
  double rebound = 0;       ///< The speed at which it comes back from an overshoot. No claim covers that.
};

/// The trial: both speed up to `speed`, drive for a while and brake.
Stop try_stop(const SpeedLoop& loop, double acceleration, double speed, double cruising_seconds) {
  constexpr double step = 0.01;
  constexpr double settling_seconds = 10;
  const double ramp_seconds = speed / acceleration;
  const double braking_at = ramp_seconds + cruising_seconds;
  Response trial;
  for (double time = 0; time < braking_at + ramp_seconds + settling_seconds; time += step)
    trial.samples.push_back(
        {time, std::clamp(acceleration * std::min(time, braking_at + ramp_seconds - time), 0.0, speed)});
  const std::vector<double> positions = answer_of(loop, trial).positions;
  const double stopping_way = std::ranges::max(positions) - positions[static_cast<std::size_t>(braking_at / step)];
  Stop stop{stopping_way / speed - ramp_seconds / 2};
  for (std::size_t index = 1; index < positions.size(); ++index)
    stop.rebound = std::max(stop.rebound, (positions[index - 1] - positions[index]) / step);
  return stop;
}

Stop worst_stop(const SpeedLoop& loop, double acceleration, double top_speed) {
  Stop worst;
  for (const double speed_part : {1.0, 0.25}) {
    for (const double cruising_seconds : {0.5, 2.0, 10.0}) {
      const Stop stop = try_stop(loop, acceleration, speed_part * top_speed, cruising_seconds);
      worst = {std::max(worst.late_seconds, stop.late_seconds), std::max(worst.rebound, stop.rebound)};
    }
  }
  return worst;
}

double rounded_up(double number, double parts) { return std::ceil(number * parts) / parts; }

}  // namespace

Calibration calibrate(const StepRecording& recording) {
  constexpr double acceleration_margin = 0.8;
  constexpr double delay_margin = 1.1;  // More would be no safer: a body also has to know where its commands have led.
  constexpr double deviations = 3;
  constexpr double briskest_seconds = 0.25;  // Poses cannot show whether a base gets to its top speed sooner than that.
  Calibration result{.body = {},
                     .top_speed = top_speed_of(recording.drive),
                     .drive = checked_fit(recording.drive, {"command", "x", "meters"}, recording.place)};
  double acceleration =
      acceleration_margin * std::min(result.drive.loop.max_acceleration, result.top_speed / briskest_seconds);
  double delay = 0;
  if (recording.turn) {
    result.turn = checked_fit(*recording.turn, {"turn_command", "yaw", "radians"}, recording.place);
    acceleration = std::min(acceleration, acceleration_margin * widest_half_track * result.turn->loop.max_acceleration);
    delay = worst_stop(result.turn->loop, acceleration / widest_half_track, top_speed_of(*recording.turn)).late_seconds;
  }
  const Stop stop = worst_stop(result.drive.loop, acceleration, result.top_speed);
  delay = delay_margin * std::max(delay, stop.late_seconds);
  // The steering answers a rebound a delay late, and the rebound starts from rest.
  const double drift = stop.rebound * delay / 2;
  result.body = {.max_acceleration = -rounded_up(-acceleration, 1000),
                 .delay = rounded_up(delay, 100),
                 .pose_error = rounded_up(deviations * result.drive.noise + drift, 1000)};
  return result;
}

}  // namespace lento
