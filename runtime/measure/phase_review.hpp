#pragma once

#include "runtime/measure/error_meter.hpp"
#include <lento/runtime/log/summary.hpp>

namespace lento {

inline constexpr std::string_view cut_short_note = "eigenvalues and lags are left out, to end sooner";
inline constexpr std::string_view outside_states_note =
    "states come from outside, so running this folder's scenario gives others";

/// Names in `summary` who is down, and who runs but is not `reached`.
void name_the_absent(const Network& network, const Mask& running, const Mask& reached, PhaseSummary& summary);

/// The summary of a phase that has ended.
class PhaseReview {
 public:
  /// Reads the `meter` at the phase's `end`. `plan` must outlive the review.
  PhaseReview(const Plan& plan, ErrorMeter& meter, const Moment& end);

  /// The caller's own plant has moved the agents, so the paper's law does not tell how they settle.
  void note_outside_states() { has_outside_states_ = true; }
  /// Eigenvalues, lags and the limit: the slow part, which can wait until the run is over. `earlier` may already have
  /// the same ones.
  void add_slow_figures(const PhaseReview* earlier);

  [[nodiscard]] PhaseSummary& summary() { return summary_; }
  /// For the whole run's summary.
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  void review_input(const ErrorMeter& meter, Step end);
  void review_errors(const ErrorReading& reading);
  void review_settling(const ErrorReading& reading, Step last_link_change, Step end);
  void add_spectrum(const PhaseReview* earlier);
  void add_estimates(const Plant& plant);

  const Plan* plan_;
  PlannedPhase phase_;  ///< Without its path.
  Mask reached_;
  double first_error_ = 0;
  bool has_outside_states_ = false;
  bool rests_at_input_ = false;
  /// Whether all links without faults would answer the same step of the input with the same resting point.
  bool is_comparable_ = false;
  PhaseSummary summary_;
  std::vector<std::string> warnings_;
};

}  // namespace lento
