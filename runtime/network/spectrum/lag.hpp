#pragma once

#include <Eigen/Core>

#include <lento/runtime/network/spectrum/plant.hpp>

/// An agent's lag T is how long it trails an input that moves at a steady speed. All of this uses |w|.
namespace lento {

/// Over all links of `graph`: the solution of L_B T = M 1. Nothing if an agent is unreached or the solver gives up.
[[nodiscard]] std::optional<Eigen::VectorXd> lags(const Graph& graph, const Plant& plant);

/// Over the best subnetwork, which is what Selection::lag finds. Infinite where no leader reaches.
[[nodiscard]] std::vector<double> least_lags(const Graph& graph, const Outgoing& outgoing, const Plant& plant);

/// The links of that subnetwork, given those lags.
[[nodiscard]] Mask least_lag_links(const Graph& graph, const Plant& plant, std::span<const double> least);

/// The least worst-case error that any selection leaves of an error of 1, even one that changes at every step.
class SettlingLimit {
 public:
  /// `step` is h, for the continuous model. `graph` must outlive it.
  SettlingLimit(const Graph& graph, Plant plant, double step)
      : graph_(&graph), plant_(std::move(plant)), step_(step), errors_(graph.agents(), 1), next_(errors_) {}

  /// Takes one step, and returns the greatest error after it.
  double advance();

  /// In visits of a link or an agent.
  [[nodiscard]] double step_cost() const { return static_cast<double>(graph_->links().size() + graph_->agents()); }

 private:
  [[nodiscard]] double next_error(AgentId agent) const;

  const Graph* graph_;
  Plant plant_;
  double step_;
  std::vector<double> errors_;
  std::vector<double> next_;
};

}  // namespace lento
