#include <vector>

#include <Eigen/IterativeLinearSolvers>
#include <Eigen/OrderingMethods>
#include <Eigen/SparseLU>

#include "runtime/base/hurry.hpp"
#include "runtime/network/spectrum/sparse_solver.hpp"

namespace lento {
namespace {

using ColumnMatrix = Eigen::SparseMatrix<double>;

constexpr double most_factor_operations = 2.5e9;
/// What ordering the rows costs for each entry.
constexpr double ordering_cost = 200;

/// BiCGSTAB's usual one. It is called twice in an iteration, and is the only place from which to end it early.
struct HurriedPreconditioner : Eigen::DiagonalPreconditioner<double> {
  [[nodiscard]] auto solve(const Eigen::VectorXd& residual) const {
    Hurry::spend(cost);
    return DiagonalPreconditioner::solve(residual);
  }

  double cost = 0;
};

/// Multiply-adds to factorize a symmetric pattern in this order, from its elimination tree. Stops at the limit.
double factor_operations(const ColumnMatrix& pattern) {
  const auto size = static_cast<std::size_t>(pattern.cols());
  std::vector<std::size_t> parent(size, size);
  std::vector<std::size_t> seen_in_row(size, size);
  std::vector<double> column_entries(size);
  double operations = 0;
  for (std::size_t row = 0; row < size && operations <= most_factor_operations; ++row) {
    for (ColumnMatrix::InnerIterator entry(pattern, static_cast<Eigen::Index>(row)); entry; ++entry) {
      for (auto column = static_cast<std::size_t>(entry.index()); column < row && seen_in_row[column] != row;
           column = parent[column]) {
        if (parent[column] == size) parent[column] = row;
        seen_in_row[column] = row;
        operations += 2 * ++column_entries[column] + entry_cost;
      }
    }
  }
  return operations;
}

}  // namespace

struct SparseSolver::Direct {
  explicit Direct(const ColumnMatrix& matrix) {
    constexpr Eigen::Index most_rows = 300'000;  // Ordering alone takes long beyond this.
    if (matrix.rows() > most_rows) return;
    Hurry::spend(ordering_cost * static_cast<double>(matrix.nonZeros()));
    Eigen::AMDOrdering<int>()(matrix, order);
    const ColumnMatrix ordered = reordered(matrix).cwiseAbs();
    operations = factor_operations(ordered + ColumnMatrix(ordered.transpose()));
    factors.setPivotThreshold(0);  // Dominant diagonals need no pivoting, which would spoil the order.
  }

  [[nodiscard]] ColumnMatrix reordered(const ColumnMatrix& matrix) const { return order.inverse() * matrix * order; }
  [[nodiscard]] Eigen::VectorXd solve(const Eigen::VectorXd& right_side) const {
    const Eigen::VectorXd ordered = factors.solve(Eigen::VectorXd(order.inverse() * right_side));
    return order * ordered;
  }
  [[nodiscard]] bool affordable() const { return operations <= most_factor_operations; }

  Eigen::PermutationMatrix<Eigen::Dynamic, Eigen::Dynamic, int> order;
  Eigen::SparseLU<ColumnMatrix, Eigen::NaturalOrdering<int>> factors;
  double operations = 2 * most_factor_operations;
  bool factorized = false;
};

SparseSolver::SparseSolver() = default;
SparseSolver::~SparseSolver() = default;

void SparseSolver::set_matrix(const SparseMatrix& matrix) {
  matrix_ = matrix;
  if (direct_) direct_->factorized = false;
}

std::optional<Eigen::VectorXd> SparseSolver::iterate(const Eigen::VectorXd& right_side, Eigen::Index most_iterations) {
  const double iteration_cost = 2 * entry_cost * static_cast<double>(matrix_.nonZeros() + matrix_.rows());
  if (operations_left_ < iteration_cost) return std::nullopt;
  Eigen::BiCGSTAB<SparseMatrix, HurriedPreconditioner> solver(matrix_);
  solver.preconditioner().cost = iteration_cost / 2;
  solver.setTolerance(1e-15);
  solver.setMaxIterations(std::min(most_iterations, static_cast<Eigen::Index>(operations_left_ / iteration_cost)));
  Eigen::VectorXd solution = solver.solve(right_side);
  operations_left_ -= iteration_cost * static_cast<double>(solver.iterations() + 1);
  // BiCGSTAB's own residual drifts, so the answer is judged by the true one, row by row.
  const Eigen::ArrayXd residual = (matrix_ * solution - right_side).array().abs();
  const double largest = solution.cwiseAbs().maxCoeff();
  if (solution.allFinite() && (residual <= 1e-12 * largest * matrix_.diagonal().array().abs()).all()) return solution;
  return std::nullopt;
}

std::optional<Eigen::VectorXd> SparseSolver::solve(const Eigen::VectorXd& right_side) {
  constexpr Eigen::Index always_direct_rows = 1000;
  constexpr Eigen::Index few_iterations = 100;
  constexpr Eigen::Index many_iterations = 10'000;
  if (!direct_) {
    if (matrix_.rows() > always_direct_rows) {
      if (auto solution = iterate(right_side, few_iterations)) return solution;
    }
    direct_ = std::make_unique<Direct>(matrix_);
  }
  if (!direct_->affordable()) return iterate(right_side, many_iterations);
  if (!direct_->factorized) {
    if (operations_left_ < direct_->operations) return std::nullopt;
    operations_left_ -= direct_->operations;
    Hurry::spend(direct_->operations + ordering_cost * static_cast<double>(matrix_.nonZeros()));
    direct_->factors.compute(direct_->reordered(matrix_));
    direct_->factorized = true;
  }
  if (direct_->factors.info() != Eigen::Success) return std::nullopt;
  Hurry::spend(2 * entry_cost * static_cast<double>(direct_->factors.nnzL() + direct_->factors.nnzU()));
  // Along a ring, one row collects the rounding of all the others. One refinement takes that out.
  Eigen::VectorXd solution = direct_->solve(right_side);
  solution += direct_->solve(right_side - matrix_ * solution);
  return solution.allFinite() ? std::optional(solution) : std::nullopt;
}

}  // namespace lento
