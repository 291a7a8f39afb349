#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include <lento/runtime/log/summary.hpp>

namespace lento {

/// How late a live run's steps were, in fixed memory. Quantiles are rounded up by at most 5%.
class LatenessHistogram {
 public:
  void add(double seconds, bool overrun) {
    const double bucket = std::ceil(std::log(std::max(seconds / finest_seconds, 1.0)) / std::log(growth));
    ++counts_.at(std::min(static_cast<std::size_t>(bucket), counts_.size() - 1));
    ++total_.steps;
    total_.overruns += overrun ? 1 : 0;
    total_.lateness_max_seconds = std::max(total_.lateness_max_seconds, seconds);
  }

  [[nodiscard]] Punctuality summary() const {
    return {total_.steps, total_.overruns, quantile(0.5), quantile(0.99), total_.lateness_max_seconds};
  }

 private:
  static constexpr double finest_seconds = 1e-6;
  static constexpr double growth = 1.05;

  [[nodiscard]] double quantile(double fraction) const {
    std::size_t bucket = 0;
    for (std::uint64_t below = counts_[0]; static_cast<double>(below) < fraction * static_cast<double>(total_.steps);)
      below += counts_.at(++bucket);
    return std::min(finest_seconds * std::pow(growth, bucket), total_.lateness_max_seconds);
  }

  std::array<std::uint64_t, 512> counts_{};
  Punctuality total_;
};

/// Tells a live run that cannot keep up from one that catches up after a pause.
class LagWatch {
 public:
  [[nodiscard]] bool is_hopeless(std::int64_t clock_nanoseconds, std::int64_t recorded_nanoseconds) {
    constexpr std::int64_t interval_nanoseconds = 5'000'000'000;
    // A run that has caught up meanwhile was only paused, however often that happens.
    lag_ = std::min(lag_, clock_nanoseconds - recorded_nanoseconds);
    if (clock_nanoseconds < next_check_) return false;
    next_check_ = clock_nanoseconds + interval_nanoseconds;
    const std::int64_t before = std::exchange(lag_, clock_nanoseconds - recorded_nanoseconds);
    return before > interval_nanoseconds && lag_ > before;
  }

 private:
  std::int64_t next_check_ = 0;
  std::int64_t lag_ = 0;
};

}  // namespace lento
