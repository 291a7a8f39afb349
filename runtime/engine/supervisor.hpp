#pragma once

#include "runtime/actors/supervisor/audiences.hpp"
#include "runtime/engine/recorder.hpp"

namespace lento {

/// Lets the agents run up to a step. That is some way ahead of the log, so it bounds every queue without being a
/// barrier.
struct Grant {
  Step until = 0;
  Timetable timetable{};                 ///< Empty if unchanged.
  std::int64_t elapsed_nanoseconds = 0;  ///< On a live run's clock; negative before its start.
  /// Of agents that move, where they have changed. They hold for the letters of all steps that are newly granted.
  std::vector<Audience> audiences{};
};

/// A run's timetable and recorder, between the blocks that come in and the grants that go out. `clock` is the step that
/// a live run's clock has reached.
class Supervisor {
 public:
  /// `plan` must outlive it.
  Supervisor(const Plan& plan, const RunSettings& settings, const RecorderOptions& options);

  void start() { recorder_.start(timetable_.at(0), states_); }

  /// The next block. A process without one is lost, and its agents count as crashed.
  void record(std::span<std::optional<LogBlock>> by_process, Step clock = 0);

  /// These take effect at the first step that no agent can have taken yet; when live, one that few have.
  void switch_leaders(Order order, Step clock = 0);
  void set_input(const Value& input, Step clock = 0);

  /// For a process that starts.
  [[nodiscard]] Grant whole_grant() const {
    return {granted_, timetable_, 0, audiences_ ? audiences_->all() : std::vector<Audience>()};
  }
  /// If the agents need a new one.
  [[nodiscard]] std::optional<Grant> next_grant();

  /// How far the log has come.
  [[nodiscard]] Step step() const { return step_; }
  [[nodiscard]] const Eigen::MatrixXd& states() const { return states_; }
  [[nodiscard]] const RunSettings& settings() const { return settings_; }
  [[nodiscard]] const Placement& placement() const { return placement_; }
  [[nodiscard]] Recorder& recorder() { return recorder_; }

 private:
  [[nodiscard]] Step next_change(Step clock) const;
  [[nodiscard]] Step horizon() const;
  void play_events();
  void set_present(ProcessId process, bool present);
  void note(const Observation& observation);
  void copy_states(ProcessId process, const LogBlock& block, Step offset, Step steps);
  void ask_whether_all_stopped(Step clock);
  [[nodiscard]] bool runs(AgentId agent) const {
    return !crashed_[agent] && present_[placement_.locations[agent].process];
  }

  const Plan& plan_;
  RunSettings settings_;
  Placement placement_;
  std::optional<Audiences> audiences_;
  Timetable timetable_;
  Recorder recorder_;
  Eigen::MatrixXd states_;
  Mask crashed_;  ///< By an event, rather than with its process.
  Mask measuring_;
  Mask present_;  ///< By process.
  std::size_t next_event_ = 0;
  Step step_ = 0;
  Step granted_;
  bool timetable_changed_ = false;
};

}  // namespace lento
