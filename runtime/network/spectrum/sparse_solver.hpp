#pragma once

#include <memory>
#include <optional>

#include <Eigen/SparseCore>

namespace lento {

using SparseMatrix = Eigen::SparseMatrix<double, Eigen::RowMajor>;

/// What one visit of a sparse entry costs, in units of a factorization's dense multiply-adds.
inline constexpr double entry_cost = 6;

/// Solves diagonally dominant systems of one pattern, in bounded time.
///
/// Well-mixed networks fill an LU factorization in but suit BiCGSTAB; grids and paths are the reverse. So it tries a
/// few iterations, then LU if the predicted fill is affordable, then more iterations. Effort is counted in
/// operations, not seconds, so the outcome is the same on any machine.
class SparseSolver {
 public:
  SparseSolver();
  ~SparseSolver();
  SparseSolver(const SparseSolver&) = delete;
  SparseSolver& operator=(const SparseSolver&) = delete;

  void set_matrix(const SparseMatrix& matrix);

  /// Nothing if the matrix is singular or the effort is spent.
  [[nodiscard]] std::optional<Eigen::VectorXd> solve(const Eigen::VectorXd& right_side);

 private:
  struct Direct;

  [[nodiscard]] std::optional<Eigen::VectorXd> iterate(const Eigen::VectorXd& right_side, Eigen::Index most_iterations);

  SparseMatrix matrix_;
  std::unique_ptr<Direct> direct_;  ///< Set once the few iterations have failed.
  double operations_left_ = 1e10;
};

}  // namespace lento
