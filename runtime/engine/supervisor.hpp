#pragma once

#include "runtime/engine/recorder.hpp"

namespace lento {

/// What the summary says of an agent that failed in that step.
[[nodiscard]] std::string agent_failure(const Plan& plan, AgentId agent, Step step, std::string_view what);

/// When places are handed out: from the states at the last whole block before their phase, or so many steps before
/// that.
struct Notice {
  Step block_steps = 1;
  Step early_steps = 0;
};

/// A run's timetable, planned faults and recorder, step by step. After `start`, each step is `begin_step`, the
/// observations to the recorder, and `end_step`.
class Supervisor {
 public:
  /// `plan` must outlive it.
  Supervisor(const Plan& plan, const RecorderOptions& options, Notice notice);

  void start(const Eigen::MatrixXd& states) { recorder_.start(timetable_.at(0), states); }
  void begin_step();
  /// An agent whose process is lost counts as crashed, and one that is back has a new host.
  void set_present(AgentId agent, bool present);
  /// Returns whether the timetable has changed. A live run gets the word to prune at `soonest`.
  bool end_step(const Eigen::MatrixXd& states, Step soonest);

  /// `states` are the newest that are known.
  void insert(Order order, const Eigen::MatrixXd& states);
  /// No agent may go on from this step until places are handed out. `endless` if none are to be.
  [[nodiscard]] Step fixed_until() const;

  /// The step of the first planned fault that has not begun. `endless` if none is left.
  [[nodiscard]] Step next_fault() const {
    return next_event_ < plan_.events.size() ? plan_.events[next_event_].at : endless;
  }

  [[nodiscard]] Step step() const { return step_; }
  /// Whether the duration is over, or under `duration: settled` all has come to rest.
  [[nodiscard]] bool is_over() const { return is_over_; }
  /// How far the present order's path has come.
  [[nodiscard]] double path_steps() const;
  [[nodiscard]] const Timetable& timetable() const { return timetable_; }
  [[nodiscard]] Recorder& recorder() { return recorder_; }

 private:
  /// Those that are due. Returns whether any were.
  [[nodiscard]] bool hand_out_places(const Eigen::MatrixXd& states);
  /// Now and then, while bodies are jammed. Returns whether any get other places.
  [[nodiscard]] bool deal_again(const Eigen::MatrixXd& states);
  [[nodiscard]] bool has_come_to_rest(const Eigen::MatrixXd& states);

  const Plan& plan_;
  Notice notice_;
  Timetable timetable_;
  Recorder recorder_;
  Mask crashed_;  ///< By an event, rather than with its process.
  Mask present_;
  std::size_t next_event_ = 0;
  Step step_ = 0;
  Eigen::MatrixXd earlier_states_;  ///< At the last look at whether the agents stand.
  double earlier_error_ = 0;
  bool is_over_ = false;
};

}  // namespace lento
