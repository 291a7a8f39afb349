#pragma once

#include "runtime/analysis/calibrate/step_recording.hpp"
#include "scenarios/fleet/base_model.hpp"

namespace lento::test {

/// As docs/calibration.md says to record a base, with the newest pose in each row. A `turn_rate` of 0 leaves the turns
/// out.
inline StepRecording record_steps(const demo::BaseTraits& traits, double speed, double turn_rate, unsigned seed = 1,
                                  double period = 0.05) {
  constexpr double held_seconds = 6;
  demo::BaseModel base(traits, seed);
  demo::BasePose truth;
  demo::BasePose seen;
  StepRecording recording{{"steps.csv"}, {}};
  Response turn;
  const auto hold = [&](const demo::BaseVelocity& command) {
    for (int cycle = 0; cycle < std::lround(held_seconds / period); ++cycle) {
      const double time = period * static_cast<double>(turn.samples.size());
      recording.drive.samples.push_back({time, command.forward, seen.x});
      turn.samples.push_back({time, command.turn, seen.yaw});
      const demo::BasePose moved = base.drive(command, period);
      truth = {truth.x + moved.x * std::cos(truth.yaw), 0, 0, truth.yaw + moved.yaw};
      if (const auto reading = base.read(truth)) seen = reading->pose;
    }
  };
  for (const double part : {0.0, 1.0, 0.0, 0.25, 0.0, 1.0, 0.0}) hold({.forward = part * speed});
  if (turn_rate == 0) return recording;
  for (const double part : {1.0, 0.0, -0.25, 0.0}) hold({.turn = part * turn_rate});
  recording.turn = turn;
  return recording;
}

}  // namespace lento::test
