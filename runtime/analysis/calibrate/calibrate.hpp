#pragma once

#include "runtime/analysis/calibrate/base_fit.hpp"
#include <lento/agents/choices.hpp>

namespace lento {

struct Calibration {
  Body body;
  double top_speed = 0;  ///< The greatest that was commanded. Nothing is known of the base beyond it.
  BaseFit drive;
  std::optional<BaseFit> turn{};
};

/// Fits a model of the base, and finds a body under which that model stops within its claim, with a margin. Throws
/// InputError if the recording cannot tell.
[[nodiscard]] Calibration calibrate(const StepRecording& recording);

}  // namespace lento
