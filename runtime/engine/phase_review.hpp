#pragma once

#include "runtime/engine/settling.hpp"
#include <lento/runtime/log/summary.hpp>

namespace lento {

/// What is true of a run at one step, apart from its states.
struct Condition {
  explicit Condition(const Graph& graph)
      : running(graph.agents(), true), intact(graph.links().size(), true), kept(graph.links().size(), true) {}

  /// Those of `links` that are intact and have both ends running.
  [[nodiscard]] Mask working(const Graph& graph, Mask links) const;
  [[nodiscard]] std::vector<AgentId> running_leaders(const PlannedPhase& phase) const;

  Mask running;
  Mask intact;
  Mask kept;
};

/// Follows one phase from its start to its summary. `plan` must outlive it.
class PhaseReview {
 public:
  /// `final_links` are the links that will be kept to the end, where that is certain; it saves memory.
  PhaseReview(const Plan& plan, PlannedPhase phase, const Eigen::MatrixXd& states, const Mask& final_links = {});

  void observe(Step step, const Eigen::MatrixXd& states) { meter_->observe(step, states); }

  /// Settles all but the eigenvalues, and frees what grows with the states.
  void close(Step step, const Eigen::MatrixXd& states, const Condition& condition);

  /// The slow part, which can wait until the run is over. `earlier` may already have the same ones.
  void add_eigenvalues(const PhaseReview* earlier);

  [[nodiscard]] PhaseSummary& summary() { return summary_; }
  [[nodiscard]] const PlannedPhase& phase() const { return phase_; }

 private:
  const Plan* plan_;
  PlannedPhase phase_;
  std::optional<SettlingMeter> meter_;
  Eigen::MatrixXd first_states_;
  double first_error_ = 0;
  Mask reached_;
  PhaseSummary summary_;
};

}  // namespace lento
