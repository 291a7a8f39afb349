#pragma once

#include <cmath>

namespace lento {

/// One term of the paper's law, w_ij (x_j − x_i) or δ_i (u − x_i). A negative weight follows the opposite of x_j.
[[nodiscard]] inline double drive_toward(double heard, double own, double weight) {
  return std::abs(weight) * (std::copysign(1.0, weight) * heard - own);
}

}  // namespace lento
