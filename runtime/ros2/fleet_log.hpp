#pragma once

#include <deque>

#include "runtime/engine/growing_scenario.hpp"
#include "runtime/engine/phase_review.hpp"
#include "runtime/log/writer.hpp"

namespace lento::ros2 {

/// What the supervisor last heard from the robots.
struct FleetView {
  Eigen::MatrixXd states;
  Condition condition;  ///< A robot that has been silent for the timeout is not running.
};

/// Writes samples of a fleet as a run folder. `plan` must outlive it.
class FleetLog {
 public:
  FleetLog(const Plan& plan, const std::filesystem::path& folder);

  /// At rising steps, the first of them 0. `new_phase` starts at this step, and is required at the first.
  void record(Step step, const FleetView& view, const PlannedPhase* new_phase);
  void warn(const std::string& message);

  [[nodiscard]] Summary finish(Status status);

 private:
  void write_states();
  void log_changes(const Condition& now);

  const Plan& plan_;
  LogWriter writer_;
  Summary summary_;
  FleetView last_;
  Step step_ = 0;
  Step written_step_ = -1;
  GrowingScenario scenario_;
  std::deque<PhaseReview> reviews_;
};

}  // namespace lento::ros2
