#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <Eigen/QR>
#include <unsupported/Eigen/MatrixFunctions>

#include "runtime/scenario/control/linear_systems.hpp"

namespace lento {

Eigen::MatrixXd exponential(const Eigen::MatrixXd& matrix) { return matrix.exp(); }

Eigen::VectorXcd eigenvalues_of(const Eigen::MatrixXd& matrix) {
  const Eigen::EigenSolver<Eigen::MatrixXd> solver(matrix, false);
  if (solver.info() != Eigen::Success) return Eigen::VectorXcd::Constant(matrix.rows(), std::nan(""));
  return solver.eigenvalues();
}

// This real matrix has the same eigenvalues and their conjugates, and spares compiling a second solver.
double spectral_radius(const Eigen::MatrixXcd& matrix) {
  Eigen::MatrixXd real(2 * matrix.rows(), 2 * matrix.cols());
  real << matrix.real(), -matrix.imag(), matrix.imag(), matrix.real();
  return eigenvalues_of(real).cwiseAbs().maxCoeff();
}

bool is_hurwitz(const Eigen::MatrixXd& a) {
  constexpr double rounding = 1e-9;
  return a.allFinite() && (eigenvalues_of(a).real().array() < -rounding * a.norm()).all();
}

// The sign of the Hamiltonian, by Newton's method, has Riccati's solution P in its null space (Roberts).
std::optional<Eigen::MatrixXd> lqr_gain(const Eigen::MatrixXd& a, const Eigen::MatrixXd& b) {
  constexpr int passes = 100;  // Each at least halves what is left, and the last few square it.
  const Eigen::Index axes = a.rows();
  const Eigen::MatrixXd one = Eigen::MatrixXd::Identity(axes, axes);
  // Solving for P / scale gives the Hamiltonian's corners the same size, however weak B is.
  const double scale = b.isZero(0) ? 1 : 1 / b.norm();
  Eigen::MatrixXd sign(2 * axes, 2 * axes);
  sign << a, -scale * b.lazyProduct(b.transpose()), -one / scale, -a.transpose();
  for (int pass = 0; pass < passes; ++pass) sign = Eigen::MatrixXd((sign + sign.inverse()) / 2);
  // (sign + 1) [1; P] = 0, of which the upper half may be singular, so both halves count. Normal equations would
  // square the condition number.
  sign.diagonal().array() += 1;
  const Eigen::MatrixXd solution =
      Eigen::HouseholderQR<Eigen::MatrixXd>(sign.rightCols(axes)).solve(Eigen::MatrixXd(sign.leftCols(axes)));
  const Eigen::MatrixXd gain = -scale * b.transpose().lazyProduct(solution);
  return is_hurwitz(a - b.lazyProduct(gain)) ? std::optional(gain) : std::nullopt;
}

}  // namespace lento
