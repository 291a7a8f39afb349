#pragma once

#include "runtime/analysis/calibrate/step_recording.hpp"
#include "runtime/table/header.hpp"

namespace lento {

/// Where a table has the parts of a recording. `time`, `command` and `x` are always there.
struct StepColumns {
  using Column = std::optional<std::size_t>;

  Column time, command, turn_command, x, y, yaw;
  Column quaternion_z, quaternion_w;
};

/// By their plain names, or by topic and field, as in /cmd_vel/linear/x. Throws InputError.
[[nodiscard]] StepColumns find_step_columns(const TableHeader& header, const StepTopics& topics);

}  // namespace lento
