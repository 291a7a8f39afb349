#pragma once

#include <chrono>
#include <thread>
#include <utility>

namespace lento::ros2 {

/// Paces a loop on absolute deadlines. Its time is the system clock's at the start, and never jumps after that.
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
  [[nodiscard]] std::int64_t nanoseconds_at(std::int64_t tick) const { return (origin_ + tick * period_).count(); }
  [[nodiscard]] std::int64_t now_nanoseconds() const { return nanoseconds_at(tick_); }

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
  std::chrono::nanoseconds origin_ = std::chrono::system_clock::now().time_since_epoch();
  std::chrono::nanoseconds next_check_ = std::chrono::seconds(3);
  std::int64_t tick_ = 0;
};

}  // namespace lento::ros2
