#pragma once

#include "runtime/analysis/report/film.hpp"

namespace lento {

/// A run's states or the baseline's, at a few hundred times.
struct Trajectories {
  std::vector<double> times;
  std::vector<Eigen::MatrixXd> sampled;  ///< One column for each agent of the sample.
  std::vector<Vector> lowest;            ///< Of all agents.
  std::vector<Vector> highest;
  Points errors;  ///< The greatest of any agent.
};

/// All that a report shows of a run, gathered in one pass over each log. Its size does not grow with the logs.
struct Digest {
  explicit Digest(const std::filesystem::path& folder);

  /// Whether a matrix can tell what the run would have done over all links.
  [[nodiscard]] bool has_model() const;

  RunFolder run;  ///< A killed run's summary is filled in from the recorded states.
  Excerpt excerpt;
  History history;
  std::vector<AgentId> sample;
  Trajectories recorded;
  Trajectories baseline;     ///< Ends early if the model would take too long, and is empty unless it has a model.
  std::optional<Film> film;  ///< For states of 2 axes, and any positions.
  Points closest;            ///< The least distance between two agents, in each stretch of the recorded states.
  Points limit;              ///< Of the error, from that at the start of each phase.
  /// By phase: how long the baseline takes to settle from where the run began it, if that was quick to compute.
  std::vector<std::optional<double>> baseline_settling;
  /// By phase: whether the leaders agree, and no stuck agent holds another off their input.
  Mask rests_at_input;
  std::optional<AgentId> farthest;  ///< The agent that has the last phase's final error.
};

}  // namespace lento
