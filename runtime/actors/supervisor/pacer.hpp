#pragma once

#include "runtime/actors/supervisor/audiences.hpp"
#include "runtime/engine/supervisor.hpp"

namespace lento {

/// What the agents of one process did in one block of steps.
struct LogBlock {
  Step first_step = 0;
  std::vector<double> states{};  ///< After each step: by agent, then step, then as Host::log.
  std::vector<Observation> observations{};
  Traffic traffic{};
};

/// Lets the agents run up to a step. That is some way ahead of the log, so it bounds every queue without being a
/// barrier.
struct Grant {
  Step until = 0;
  Timetable timetable{};                 ///< Empty if unchanged.
  std::int64_t elapsed_nanoseconds = 0;  ///< On a live run's clock; negative before its start.
  /// Of agents that move, where they have changed. They hold for the letters of all steps that are newly granted.
  std::vector<Audience> audiences{};
};

/// Keeps processes in step with the Supervisor: their blocks come in, and grants go out. `clock` is the step that a
/// live run's clock has reached.
class Pacer {
 public:
  /// `plan` must outlive it.
  Pacer(const Plan& plan, const RecorderOptions& options);

  void start() { supervisor_.start(states_); }

  /// The next block. A process without one is lost, and its agents count as crashed.
  void record(std::span<std::optional<LogBlock>> by_process, Step clock = 0);

  /// These take effect at the first step that no agent can have taken yet; when live, one that few have.
  void switch_leaders(Order order, Step clock = 0);
  void set_input(const Value& input, Step clock = 0);

  /// For a process that starts.
  [[nodiscard]] Grant whole_grant() const {
    return {granted_, supervisor_.timetable(), 0, audiences_ ? audiences_->all() : std::vector<Audience>()};
  }
  /// If the agents need a new one.
  [[nodiscard]] std::optional<Grant> next_grant();

  /// How far the log has come.
  [[nodiscard]] Step step() const { return supervisor_.step(); }
  [[nodiscard]] bool is_over() const { return supervisor_.is_over(); }
  [[nodiscard]] const Eigen::MatrixXd& states() const { return states_; }
  [[nodiscard]] const Order& order() const { return supervisor_.timetable().at(step()); }
  [[nodiscard]] const RunSettings& settings() const { return settings_; }
  [[nodiscard]] const Placement& placement() const { return placement_; }
  [[nodiscard]] Recorder& recorder() { return supervisor_.recorder(); }

 private:
  [[nodiscard]] Step next_change(Step clock) const;
  [[nodiscard]] Step horizon() const;
  /// How far ahead of the log a live run may get.
  [[nodiscard]] Step window() const;
  void set_present(ProcessId process, bool present);
  void copy_states(ProcessId process, const LogBlock& block, Step offset, Step steps);

  const Plan& plan_;
  RunSettings settings_;
  Placement placement_;
  std::optional<Audiences> audiences_;
  Supervisor supervisor_;
  Eigen::MatrixXd states_;
  Eigen::MatrixXd estimates_;  ///< With a body.
  Mask present_;               ///< By process.
  Step granted_;
  bool timetable_changed_ = false;
};

}  // namespace lento
