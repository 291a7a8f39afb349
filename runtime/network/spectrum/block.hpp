#pragma once

#include "runtime/network/spectrum/sparse_solver.hpp"
#include <lento/runtime/network/components.hpp>
#include <lento/runtime/network/spectrum/plant.hpp>

namespace lento {

enum class Signs : std::uint8_t { kept, ignored };

/// The rows and columns of L_B that belong to one strong component, in the order of its members.
struct Block {
  Block(const Graph& graph, const Plant& plant, const Components& components, std::uint32_t component, Signs signs);

  /// L_B − shift · M
  [[nodiscard]] SparseMatrix shifted(double shift) const;

  SparseMatrix weights;      ///< W
  Eigen::VectorXd leak;      ///< δ_i plus the weights of links from other components.
  Eigen::VectorXd diagonal;  ///< d_i + δ_i
  Eigen::VectorXd mass;
};

}  // namespace lento
