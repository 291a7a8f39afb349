#pragma once

#include "runtime/analysis/run_folder.hpp"
#include "runtime/measure/error_meter.hpp"

namespace lento {

/// Feeds the meter from a run's logs, a phase at a time and in order of time. `run` must outlive it.
class LoggedErrors {
 public:
  explicit LoggedErrors(const RunFolder& run) : run_(run), ahead_(run) {}

  /// Starts on that phase, with a meter that knows how the phase ends.
  void open(std::size_t phase);
  /// The meter of the open phase, which has heard of all waits and changes of places up to `time`.
  [[nodiscard]] ErrorMeter& meter_at(double time);

 private:
  /// The first recorded ones from `time` on, or else the last.
  [[nodiscard]] Eigen::MatrixXd states_from(double time);

  const RunFolder& run_;
  Replay ahead_;  ///< At the end of the open phase.
  std::optional<StatesReader> states_ahead_;
  Frame frame_ahead_;
  std::optional<ErrorMeter> meter_;
};

/// Calls `visit(time, errors)` for each recorded time, with the errors of ErrorMeter.
void visit_errors(const RunFolder& run, const std::function<void(double, const Eigen::MatrixXd&)>& visit);

}  // namespace lento
