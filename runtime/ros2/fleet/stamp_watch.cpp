#include "runtime/ros2/fleet/stamp_watch.hpp"

namespace lento::ros2 {

Nanoseconds StampWatch::age_of(Nanoseconds stamp, Nanoseconds steady, Nanoseconds clock) {
  constexpr Nanoseconds longest_delay = 10 * one_second;  // Stamps that are further behind are of another clock.
  constexpr Nanoseconds most_ahead = one_second / 10;     // A simulator's clock ticks about that coarsely.
  constexpr Nanoseconds drift_divisor = 1000;             // No crystal is slow by more than a thousandth.
  const Nanoseconds behind = clock - stamp;
  clock_ = stamp == 0 ? Clock::none : behind >= -most_ahead && behind <= longest_delay ? Clock::shared : Clock::foreign;
  if (clock_ == Clock::none) return 0;
  const Nanoseconds lag = steady - stamp;
  const Nanoseconds so_far = least_lag_ ? *least_lag_ + (steady - heard_at_) / drift_divisor : lag;
  least_lag_ = std::min(lag, clock_ == Clock::shared ? steady - clock : so_far);
  heard_at_ = steady;
  return lag - *least_lag_;
}

}  // namespace lento::ros2
