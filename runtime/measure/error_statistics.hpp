#pragma once

#include <lento/runtime/scenario/plan.hpp>

namespace lento {

/// The peaks of a phase's errors, and with noise how widely they scatter late in it. Which agents count, and perhaps
/// where they rest, is known only at the end.
class ErrorStatistics {
 public:
  ErrorStatistics(const Eigen::MatrixXd& states, bool is_noisy)
      : lowest_(Eigen::MatrixXd::Constant(states.rows(), states.cols(), HUGE_VAL)),
        highest_(-lowest_),
        is_noisy_(is_noisy) {}

  void observe_errors(const auto& errors) {
    highest_ = highest_.cwiseMax(errors.cwiseAbs());
    if (is_noisy_) add_sample(errors);
  }
  /// In place of that, where it is not known yet where the agents rest.
  void observe_states(const Eigen::MatrixXd& states) {
    lowest_ = lowest_.cwiseMin(states);
    highest_ = highest_.cwiseMax(states);
    if (is_noisy_) add_sample(states);
  }

  /// For each agent and axis. `resting` is still to be taken off what was observed.
  [[nodiscard]] Eigen::MatrixXd peaks(const Eigen::MatrixXd& resting) const {
    return (highest_ - resting).cwiseMax(resting - lowest_);
  }
  /// The root of the mean variance, over the last half to three quarters of the samples. Nothing without noise.
  [[nodiscard]] std::optional<double> deviation(const Mask& counted) const;

 private:
  /// Of the samples less `origin_`, so that a large mean costs no digits.
  struct Sums {
    Eigen::ArrayXXd plain;
    Eigen::ArrayXXd squares;
    double count = 0;
  };

  void add_sample(const Eigen::MatrixXd& errors);

  Eigen::MatrixXd lowest_;
  Eigen::MatrixXd highest_;
  bool is_noisy_;
  std::uint64_t samples_ = 0;
  Eigen::MatrixXd origin_;
  Sums earlier_;  ///< The end is not known beforehand, so there is one for each doubling of the time.
  Sums latest_;
};

}  // namespace lento
