#pragma once

#include <Eigen/SparseCore>

#include <lento/runtime/scenario/plan.hpp>

namespace lento {

/// One phase over all links and without faults, as a sparse matrix: what would have happened with no selection.
class Baseline {
 public:
  /// `phase` must outlive it.
  Baseline(const Plan& plan, const PlannedPhase& phase);

  /// `states` has one column an agent, and is that of `step` steps after the start of the phase.
  void advance(Eigen::MatrixXd& states, Step step = 0) const;

  /// Multiply-adds in one step.
  [[nodiscard]] double step_cost() const {
    return static_cast<double>((matrix_.nonZeros() + 2 * matrix_.rows()) * constant_.rows());
  }

 private:
  Eigen::SparseMatrix<double, Eigen::RowMajor> matrix_;  ///< P, or I − h L_B.
  Eigen::MatrixXd constant_;                             ///< What offsets add.
  const PlannedPhase* phase_;
  std::vector<double> input_weights_;  ///< By leader.
};

}  // namespace lento
