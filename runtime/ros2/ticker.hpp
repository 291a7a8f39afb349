#pragma once

#include <chrono>
#include <thread>
#include <utility>

namespace lento::ros2 {

/// Schedules are on this clock, which may be set while a node runs.
[[nodiscard]] inline std::int64_t system_nanoseconds() {
  return std::chrono::nanoseconds(std::chrono::system_clock::now().time_since_epoch()).count();
}

/// Paces a loop on absolute deadlines.
class Ticker {
 public:
  explicit Ticker(std::int64_t period_nanoseconds) : period_(period_nanoseconds) {}

  /// Sleeps until the next tick that has not passed, or for a short while. Returns whether a tick is due.
  bool wait() {
    constexpr std::chrono::milliseconds longest_sleep(50);  // So that a slow loop can still be ended promptly.
    const auto deadline = start_ + (tick_ + 1) * period_;
    std::this_thread::sleep_until(std::min(deadline, std::chrono::steady_clock::now() + longest_sleep));
    const std::int64_t reached = elapsed() / period_;
    return std::exchange(tick_, reached) != reached;
  }

  [[nodiscard]] std::int64_t tick() const { return tick_; }

  /// The system clock's time, but for never going back when that is set.
  [[nodiscard]] std::int64_t now_nanoseconds() {
    const std::int64_t system = system_nanoseconds();
    const std::int64_t passed = elapsed().count();
    origin_nanoseconds_ = std::max(origin_nanoseconds_, system - passed);
    return origin_nanoseconds_ + passed;
  }

  /// True about once a second, after discovery has had its time.
  [[nodiscard]] bool health_check_is_due() {
    if (elapsed() < next_check_) return false;
    next_check_ = elapsed() + std::chrono::seconds(1);
    return true;
  }

 private:
  [[nodiscard]] std::chrono::nanoseconds elapsed() const { return std::chrono::steady_clock::now() - start_; }

  std::chrono::nanoseconds period_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::int64_t origin_nanoseconds_ = 0;
  std::chrono::nanoseconds next_check_ = std::chrono::seconds(3);
  std::int64_t tick_ = 0;
};

}  // namespace lento::ros2
