#pragma once

#include <optional>

#include "runtime/network/spectrum/block.hpp"

namespace lento {

/// The x with L_B x = `right_side`, each with one column an agent. Nothing if the solver does not converge.
[[nodiscard]] std::optional<Eigen::MatrixXd> solve_laplacian(const Graph& graph, const Plant& plant,
                                                             const Eigen::MatrixXd& right_side, Signs signs);

/// Where the agents come to rest: the solution of L_B x = δ u, with signed weights. `inputs` and the result have one
/// column an agent. An agent that no leader reaches rests at 0. Nothing if the solver does not converge.
[[nodiscard]] std::optional<Eigen::MatrixXd> resting_point(const Graph& graph, const Plant& plant,
                                                           const Eigen::MatrixXd& inputs);

}  // namespace lento
