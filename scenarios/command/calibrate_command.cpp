#include <algorithm>
#include <iostream>

#include <fmt/format.h>

#include "commands.hpp"
#include "runtime/analysis/calibrate/calibrate.hpp"

namespace lento {
namespace {

/// A comment in YAML, so that all of the output can go into a scenario.
std::string fit_comment(const char* what, const BaseFit& fit, const char* unit) {
  return fmt::format("# {0}: accelerates at up to {1:.3g} {2}/s², and a model of it is off by {3:.2g} {2}\n", what,
                     fit.loop.max_acceleration, unit, fit.misfit);
}

}  // namespace

ExitCode calibrate_command(const CalibrateArguments& arguments) {
  const StepRecording recording = read_step_recording(arguments.file, {arguments.command_topic, arguments.pose_topic});
  std::ranges::for_each(recording.notes, print_note);
  const auto [body, top_speed, drive, turn] = calibrate(recording);
  if (arguments.json) {
    std::cout << fmt::format(R"({{"max_acceleration": {}, "delay": {}, "pose_error": {}}})", body.max_acceleration,
                             body.delay, body.pose_error)
              << '\n';
    return ExitCode::done;
  }
  std::cout << fmt::format("body: {{max_acceleration: {}, delay: {}, pose_error: {}}}\n", body.max_acceleration,
                           body.delay, body.pose_error)
            << fmt::format(
                   "# It holds up to a max_speed of {:.3g}. Add any drift or bias of the poses to pose_error.\n",
                   top_speed)
            << fit_comment("Driving", drive, "m") << (turn ? fit_comment("Turning", *turn, "rad") : "");
  return ExitCode::done;
}

}  // namespace lento
