#pragma once

#include "runtime/measure/condition.hpp"
#include "runtime/measure/error_statistics.hpp"
#include "runtime/measure/settling.hpp"
#include "runtime/scenario/plan_parts.hpp"

namespace lento {

/// The agents that an event of that kind has struck before `step`, and that have not restarted since.
[[nodiscard]] Mask struck_by(FaultKind kind, std::span<const PlannedEvent> events, AgentId agents, Step step);

/// A run after some number of steps.
struct Moment {
  Step step;
  const Eigen::MatrixXd& states;
  const Graph& graph;  ///< With a range, of the links that exist.
  const Condition& condition;
};

/// What a phase's errors come to, among the agents that run and are not stuck at its end.
struct ErrorReading {
  double first_error = 0;
  double final_error = 0;
  AgentId farthest = 0;   ///< The agent that has the final error.
  Eigen::VectorXd peaks;  ///< By agent, on its worst axis. 0 for one that does not count.
  std::optional<double> steady_deviation;
  std::optional<Step> settled_at;
  bool is_settling_exact = true;  ///< Otherwise it may have come sooner.
  std::uint64_t link_changes_after_settling = 0;
};

/// The one measure of a phase's errors and settling. A run feeds it every step, and a report the recorded ones.
///
/// An agent's error is its state less where the input of that moment would take it. If the leaders agree and nobody
/// is stuck, that is the input plus the agent's offset. Otherwise it has a further part, the shift, which is solved
/// for the links and inputs that the phase ends with.
class ErrorMeter {
 public:
  /// `plan` and `events` must outlive the meter.
  ErrorMeter(const Plan& plan, PlannedPhase phase, std::span<const PlannedEvent> events);

  /// Tells the meter how the phase will end, before it observes anything. That saves memory, and allows `errors`.
  void expect_end(const Moment& end);
  /// One column an agent. NaN for an agent that does not count, and for all if the shift is unknown.
  [[nodiscard]] Eigen::MatrixXd errors(Step step, const Eigen::MatrixXd& states);
  /// Of those, on any axis.
  [[nodiscard]] double greatest_error(Step step, const Eigen::MatrixXd& states);

  void observe(Step step, const Eigen::MatrixXd& states);
  void note_link_change(Step step);
  /// From `step` on, the same leaders have the inputs of `phase`.
  void note_new_input(Step step, const PlannedPhase& phase);
  /// From `step` on, the agents have these offsets.
  void note_new_places(Step step, const std::vector<double>& offsets);
  /// A leader's path has waited for that many steps in all.
  void note_waited(double steps) { waited_steps_ = std::max(waited_steps_, steps); }

  /// While the shift is unknown, memory grows until `make_room` is called.
  [[nodiscard]] bool needs_room() const { return settling_->is_full(); }
  void make_room(const Moment& now);

  /// The figures if the phase ended now. Nothing if nobody counts, or the shift cannot be found.
  [[nodiscard]] std::optional<ErrorReading> read(const Moment& now);
  /// Whether all have been within the tolerance for long enough to stay there.
  [[nodiscard]] bool has_settled(const Moment& now);

  [[nodiscard]] const PlannedPhase& phase() const { return phase_; }
  [[nodiscard]] bool leaders_agree() const { return leaders_agree_; }
  [[nodiscard]] bool is_measurable() const { return leaders_agree_ || has_resting_equation(plan_); }
  /// Whether the leaders agree, and no stuck agent holds another off their input. After `expect_end` or `read`.
  [[nodiscard]] bool rests_at_input() const { return rests_at_input_; }
  /// Whether a solver was told to hurry before it had found the shift.
  [[nodiscard]] bool is_cut_short() const { return is_cut_short_; }
  /// The first step from which the input and the places stay as they are, but for a plant's own motion.
  [[nodiscard]] Step still_from() const;
  [[nodiscard]] double waited_steps() const { return waited_steps_; }
  [[nodiscard]] Step last_link_change() const { return last_link_change_; }

 private:
  /// A shift that holds while nothing but the states changes.
  struct Solved {
    Mask links;
    Mask stuck;
    std::optional<Eigen::MatrixXd> shift;
  };

  void start_afresh();
  [[nodiscard]] PlannedPhase held_at(Step step) const;
  /// Where that step's input takes the agents, with the shift if that is known.
  [[nodiscard]] const Eigen::MatrixXd& places_at(Step step);
  [[nodiscard]] Mask counted_at(const Moment& now) const;
  /// The part of the shift that `places_at` lacks.
  [[nodiscard]] const std::optional<Eigen::MatrixXd>& missing_shift(const Moment& now);
  [[nodiscard]] std::optional<Eigen::MatrixXd> solve_shift(const Moment& now, Mask links, const Mask& stuck);
  [[nodiscard]] Outside last_outside(const Eigen::MatrixXd& shift, const Mask& counted) const;

  const Plan& plan_;
  PlannedPhase phase_;
  std::span<const PlannedEvent> events_;
  double moving_steps_;  ///< How long the path moves, if it never waits.
  double waited_steps_ = 0;
  Step last_change_;  ///< Of the input or the places, from outside the plan.
  bool leaders_agree_ = false;
  bool rests_at_input_ = false;
  bool is_cut_short_ = false;

  std::optional<Eigen::MatrixXd> known_shift_;
  Solved solved_;
  Mask counted_;  ///< At the expected end.
  Eigen::MatrixXd places_;
  double places_progress_ = -1;  ///< The steps along the path that `places_` is for.

  Eigen::MatrixXd first_deviations_;
  std::optional<ErrorStatistics> statistics_;
  std::optional<SettlingMeter> settling_;
  std::uint64_t link_changes_ = 0;
  std::uint64_t link_changes_when_still_ = 0;
  Step last_link_change_ = 0;
};

}  // namespace lento
