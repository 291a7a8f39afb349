#pragma once

#include <algorithm>
#include <optional>

#include <lento/agents/message.hpp>

namespace lento::detail {

/// How often a host really calls `step`, against the period that every limit was worked out for.
class Pace {
 public:
  explicit Pace(Ticks period) : period_(period) {}

  void note_call(Ticks now) {
    calls_.note(now, period_);
    const bool is_off = calls_.mean > tolerated || calls_.mean < 1 / tolerated;
    calls_off_in_a_row_ = is_off ? calls_off_in_a_row_ + 1 : 0;
  }
  /// For those calls that are not passed over as too soon.
  void note_step(Ticks now) { steps_.note(now, period_); }

  /// Whether calls come too often, and this one well within a period of the last step. A step would then take commands
  /// to be done that the base has only begun.
  [[nodiscard]] bool is_too_soon(Ticks now) const {
    constexpr Ticks early_divisor = 10;  // A tenth of a period early is jitter.
    return calls_.mean < 1 / tolerated && now >= steps_.last && now - steps_.last < period_ - period_ / early_divisor;
  }
  /// For how many periods a command stays in force. At least 1.
  [[nodiscard]] double stretch() const {
    constexpr double rounding = 1.01;  // Times that come as seconds are not exact.
    return steps_.mean > rounding ? steps_.mean : 1;
  }
  /// The periods from one call to the next, if that has been far from 1 for longer than one holdup explains.
  [[nodiscard]] std::optional<double> wrong_interval() const {
    constexpr std::int64_t lasting_calls = 20;  // The mean forgets its longest interval within ten.
    return calls_off_in_a_row_ >= lasting_calls ? std::optional(calls_.mean) : std::nullopt;
  }

 private:
  static constexpr double tolerated = 1.25;  ///< Timers that sleep for a period after their work run about that slow.

  struct Intervals {
    Ticks last = never;
    double mean = 1;  ///< In periods.

    void note(Ticks now, Ticks period) {
      constexpr double weight = 0.25;       // The mean follows a new pace within a few calls.
      constexpr double longest_means = 20;  // A longer gap is a pause, and says little of the next interval.
      const double interval = last == never ? 1 : static_cast<double>(now - last) / static_cast<double>(period);
      mean += weight * (std::clamp(interval, 0.0, longest_means * std::max(mean, 1.0)) - mean);
      last = now;
    }
  };

  Ticks period_;
  Intervals calls_;
  Intervals steps_;
  std::int64_t calls_off_in_a_row_ = 0;
};

}  // namespace lento::detail
