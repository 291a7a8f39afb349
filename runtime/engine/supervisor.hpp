#pragma once

#include "runtime/engine/recorder.hpp"

namespace lento {

/// What the summary says of an agent that failed in that step.
[[nodiscard]] std::string agent_failure(const Plan& plan, AgentId agent, Step step, std::string_view what);

/// A run's timetable, planned faults and recorder, step by step. After `start`, each step is `begin_step`, the
/// observations to the recorder, and `end_step`.
class Supervisor {
 public:
  /// `plan` must outlive it.
  Supervisor(const Plan& plan, const RecorderOptions& options);

  void start(const Eigen::MatrixXd& states) { recorder_.start(timetable_.at(0), states); }
  void begin_step();
  /// An agent whose process is lost counts as crashed, and one that is back has a new host.
  void set_present(AgentId agent, bool present);
  /// Returns whether it has put the word to prune in the timetable: in a live run, at `soonest`.
  bool end_step(const Eigen::MatrixXd& states, Step soonest);

  void insert(Order order) { timetable_.insert(std::move(order)); }

  [[nodiscard]] Step step() const { return step_; }
  [[nodiscard]] const Timetable& timetable() const { return timetable_; }
  [[nodiscard]] Recorder& recorder() { return recorder_; }

 private:
  const Plan& plan_;
  Timetable timetable_;
  Recorder recorder_;
  Mask crashed_;  ///< By an event, rather than with its process.
  Mask present_;
  std::size_t next_event_ = 0;
  Step step_ = 0;
};

}  // namespace lento
