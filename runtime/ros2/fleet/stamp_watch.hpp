#pragma once

#include "runtime/ros2/transport/transport.hpp"

namespace lento::ros2 {

/// How old the samples of one publisher are when they arrive, by their stamps.
class StampWatch {
 public:
  enum class Clock : std::uint8_t {
    shared,   ///< With this machine, so the age is known.
    foreign,  ///< Only by how much a sample is later than the promptest so far.
    none,     ///< The stamps are zero, and tell nothing.
  };

  /// The age of a sample that arrives at `steady`, when this machine's clock says `clock`.
  [[nodiscard]] Nanoseconds age_of(Nanoseconds stamp, Nanoseconds steady, Nanoseconds clock);

  /// As of the last sample.
  [[nodiscard]] Clock clock() const { return clock_; }

 private:
  Clock clock_ = Clock::shared;
  std::optional<Nanoseconds> least_lag_;  ///< The steady time less the stamp, for a sample of no age.
  Nanoseconds heard_at_ = 0;
};

}  // namespace lento::ros2
