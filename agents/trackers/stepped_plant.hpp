#pragma once

#include <lento/agents/choices.hpp>
#include <lento/agents/vector.hpp>

namespace lento {

/// x' = A x + B u under a gain K, as it moves over one step of length h.
struct SteppedPlant {
  using Matrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::DontAlign, max_dimension, max_dimension>;

  Coupling coupling = Coupling::estimate;
  Matrix forward;  ///< exp(A h)
  /// Under `estimate`, exp((A − B K) h), by which the state's distance from the estimate shrinks. Under `direct`, what
  /// the law's change does to the state if the control is held over the step.
  Matrix feedback;

  /// Where a state comes to without control. It never goes back in time, where a fast stable mode would explode.
  [[nodiscard]] Vector moved_on(Vector state, Ticks steps) const;
};

}  // namespace lento
