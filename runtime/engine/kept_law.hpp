#pragma once

#include "runtime/engine/host.hpp"

namespace lento {

/// The paper's law over the links that hosts at rest follow, as a sparse product. It sums the terms that each
/// Estimator would in the same order, and so gives the same bytes.
class KeptLaw {
 public:
  struct Leader {
    AgentId agent = 0;
    double gain = 0;
    Vector input{};  ///< To be set before each step.
  };

  explicit KeptLaw(std::span<const Host> hosts);

  [[nodiscard]] std::span<Leader> leaders() { return leaders_; }
  void step(const Eigen::MatrixXd& states, Eigen::MatrixXd& next);

 private:
  struct Row {
    AgentId agent = 0;
    std::uint32_t sources = 0;
    double coefficient = 0;
  };

  void step_axis(Eigen::Index axis, const Eigen::MatrixXd& values, const Eigen::MatrixXd& states,
                 Eigen::MatrixXd& next) const;

  std::vector<Row> rows_;  ///< Of the agents that move, and first those of `leaders_`.
  // By link, row after row:
  std::vector<AgentId> sources_;
  std::vector<double> weights_;
  std::vector<Leader> leaders_;
  std::vector<AgentId> still_;  ///< Crashed or cut off.
  Eigen::MatrixXd offsets_;     ///< Empty if all are zero.
  Eigen::MatrixXd values_;      ///< The states less those.
};

}  // namespace lento
