#pragma once

#include "runtime/analysis/calibrate/calibrate.hpp"

namespace lento {

/// The body as JSON, or else as YAML with comments, so that all of it can go into a scenario.
[[nodiscard]] std::string calibration_text(const Calibration& calibration, bool as_json);

}  // namespace lento
