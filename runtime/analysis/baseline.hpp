#pragma once

#include <Eigen/SparseCore>

#include <lento/runtime/scenario/plan.hpp>

namespace lento {

/// One phase over all links and without faults, as a sparse matrix: what would have happened with no selection.
class Baseline {
 public:
  Baseline(const Plan& plan, const PlannedPhase& phase);

  /// `states` has one column an agent.
  void advance(Eigen::MatrixXd& states) const;

  /// Multiply-adds in one step.
  [[nodiscard]] double step_cost() const {
    return static_cast<double>((matrix_.nonZeros() + 2 * matrix_.rows()) * constant_.rows());
  }

 private:
  Eigen::SparseMatrix<double, Eigen::RowMajor> matrix_;  ///< P, or I − h L_B.
  Eigen::MatrixXd constant_;                             ///< What inputs and offsets add.
};

}  // namespace lento
