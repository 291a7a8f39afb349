#pragma once

#include <algorithm>
#include <array>
#include <cmath>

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

}  // namespace lento
