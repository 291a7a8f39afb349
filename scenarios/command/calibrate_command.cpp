#include <algorithm>
#include <iostream>

#include "commands.hpp"
#include "scenarios/terminal/calibration_text.hpp"

namespace lento {

ExitCode calibrate_command(const CalibrateArguments& arguments) {
  const StepRecording recording = read_step_recording(arguments.file, {arguments.command_topic, arguments.pose_topic});
  std::ranges::for_each(recording.notes, print_note);
  std::cout << calibration_text(calibrate(recording), arguments.json);
  return ExitCode::done;
}

}  // namespace lento
