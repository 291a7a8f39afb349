#pragma once

#include <optional>

#include <Eigen/Core>

/// Dense linear algebra for plants. It compiles apart from the rest, since that takes long.
namespace lento {

[[nodiscard]] Eigen::MatrixXd exponential(const Eigen::MatrixXd& matrix);

/// NaN if they do not converge.
[[nodiscard]] Eigen::VectorXcd eigenvalues_of(const Eigen::MatrixXd& matrix);

/// The greatest magnitude of an eigenvalue.
[[nodiscard]] double spectral_radius(const Eigen::MatrixXcd& matrix);

/// Whether x' = A x goes to zero.
[[nodiscard]] bool is_hurwitz(const Eigen::MatrixXd& a);

/// The K of the regulator whose weights are 1. Nothing if no K stabilizes the pair.
[[nodiscard]] std::optional<Eigen::MatrixXd> lqr_gain(const Eigen::MatrixXd& a, const Eigen::MatrixXd& b);

}  // namespace lento
