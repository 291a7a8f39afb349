#pragma once

#include <limits>

#include "runtime/analysis/infer/recording.hpp"

namespace lento {

/// The slowest mode as the end of a recording shows it: x_i(t) = c_i + a_i exp(−rate · t) from `from` on.
struct ModeFit {
  /// log |a_i| up to a common constant, and its standard error, which is infinite where a_i does not stand out.
  struct Speed {
    double log = 0;
    double error = std::numeric_limits<double>::infinity();
  };

  double from = 0;
  double rate = 0;
  std::vector<Speed> speeds;  ///< By agent.
};

/// Least squares, with one rate for all agents. `from` counts from the recording's start.
[[nodiscard]] ModeFit fit_mode(const Recording& recording, double from);

}  // namespace lento
