#pragma once

#include <cstdint>

#include <lento/agents/source.hpp>

namespace lento {

enum class TempoStatus : std::uint8_t {
  measuring,
  no_evidence,  ///< The agent or one of its sources moves only by rounding noise. Ends if they move again.
  stopped,
};

/// `speed`, or 0 if that is too close to the rounding error of numbers as large as `magnitude` to form a ratio with.
[[nodiscard]] double observed_speed(double speed, double magnitude);

/// Algorithm 1: watches g_ij = |Δx_i| / |Δx_j| until it holds still, then marks the slower sources as chosen.
class TempoMeter {
 public:
  /// Takes one step's ratios. Returns whether they were evidence.
  bool observe(double own_speed, Sources sources, double epsilon);

  [[nodiscard]] TempoStatus status() const { return status_; }

 private:
  TempoStatus status_ = TempoStatus::measuring;
  std::uint8_t steps_without_evidence_ = 0;
  bool has_previous_ = false;
};

}  // namespace lento
