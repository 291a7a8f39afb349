#pragma once

#include "runtime/measure/condition.hpp"
#include "runtime/measure/error_statistics.hpp"
#include "runtime/measure/settling.hpp"
#include <lento/runtime/log/summary.hpp>

namespace lento {

inline constexpr std::string_view cut_short_note = "eigenvalues and lags are left out, to end sooner";
inline constexpr std::string_view outside_states_note =
    "states come from outside, so running this folder's scenario gives others";

/// Names in `summary` who is down, and who runs but is not `reached`.
void name_the_absent(const Network& network, const Mask& running, const Mask& reached, PhaseSummary& summary);

/// Follows one phase from its start to its summary. `plan` must outlive it.
class PhaseReview {
 public:
  /// `final_links` are the links that will be kept to the end, where that is certain; it saves memory.
  PhaseReview(const Plan& plan, const PlannedPhase& phase, const Eigen::MatrixXd& states, const Mask& final_links = {});

  void observe(Step step, const Eigen::MatrixXd& states);
  /// Whether all have been within the tolerance for long enough to stay there. `condition` is of `graph`.
  [[nodiscard]] bool has_settled(Step step, const Graph& graph, const Condition& condition);
  /// With leaders that disagree, memory grows until `make_room` is called. `condition` is of `graph`.
  [[nodiscard]] bool needs_room() const { return meter_->is_full(); }
  void make_room(const Eigen::MatrixXd& states, const Graph& graph, const Condition& condition);
  void note_link_change(Step step) {
    ++link_changes_;
    last_link_change_ = step;
  }
  /// From `step` on, the same leaders have the inputs of `phase`.
  void note_new_input(Step step, const PlannedPhase& phase);
  /// From `step` on, the agents have these offsets.
  void note_new_places(Step step, const std::vector<double>& offsets);
  /// A leader's path has waited for that many steps in all.
  void note_waited(double steps) { waited_steps_ = std::max(waited_steps_, steps); }
  [[nodiscard]] double waited_steps() const { return waited_steps_; }

  /// The caller's own plant has moved the agents, so the paper's law does not tell how they settle.
  void note_outside_states() { has_outside_states_ = true; }

  /// Settles all but the figures below, and frees what grows with the states. `condition` is of `graph`.
  void close(Step step, const Eigen::MatrixXd& states, const Graph& graph, const Condition& condition);

  /// Eigenvalues, lags and the limit: the slow part, which can wait until the run is over. `earlier` may already have
  /// the same ones.
  void add_slow_figures(const PhaseReview* earlier);

  [[nodiscard]] PhaseSummary& summary() { return summary_; }
  /// For the whole run's summary. Mostly empty.
  [[nodiscard]] const std::string& warning() const { return warning_; }
  [[nodiscard]] const PlannedPhase& phase() const { return phase_; }

 private:
  /// Where the agents will rest if these links stay.
  struct Guess {
    Mask kept;
    std::uint64_t link_changes = 0;
    std::optional<Eigen::MatrixXd> resting;
  };

  /// Sets `reached_`, and returns the kept links that carry the input.
  [[nodiscard]] Mask survey(const Graph& graph, const Condition& condition);
  [[nodiscard]] std::optional<Eigen::MatrixXd> solve_resting(const Graph& graph, const Mask& kept);
  /// Where the input of that step would take the agents, if it moves and the leaders agree.
  [[nodiscard]] std::optional<Eigen::MatrixXd> places_at(Step step) const;
  /// The states as the meter of settling takes them: with a plant, less how far the input has moved.
  [[nodiscard]] Eigen::MatrixXd steadied(Step step, const Eigen::MatrixXd& states) const;
  void renew_guess(const Graph& graph, const Condition& condition);
  void review_errors(const Eigen::MatrixXd& resting, const Mask& counted);
  void move_resting(Step step);
  void add_spectrum(const PhaseReview* earlier);
  void review_settling(Step step, const Outside& last);
  void add_estimates(const Plant& plant);

  const Plan* plan_;
  PlannedPhase phase_;                  ///< With the inputs that it ends on.
  std::optional<PlannedPhase> moving_;  ///< With its path, if its input moves.
  double path_steps_;                   ///< How long its input moves.
  double waited_steps_ = 0;
  std::uint64_t link_changes_ = 0;
  Step last_link_change_ = 0;
  std::optional<SettlingMeter> meter_;
  std::optional<ErrorStatistics> errors_;
  std::string warning_;
  std::optional<Guess> guess_;
  Eigen::MatrixXd first_states_;
  double first_error_ = 0;
  bool is_cut_short_ = false;
  bool has_outside_states_ = false;
  Mask reached_;
  PhaseSummary summary_;
};

}  // namespace lento
