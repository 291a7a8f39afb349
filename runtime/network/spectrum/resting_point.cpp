#include "runtime/network/spectrum/resting_point.hpp"

namespace lento {

std::optional<Eigen::MatrixXd> solve_laplacian(const Graph& graph, const Plant& plant,
                                               const Eigen::MatrixXd& right_side, Signs signs) {
  const Components components(graph);
  Eigen::MatrixXd rest = Eigen::MatrixXd::Zero(right_side.rows(), right_side.cols());
  for (std::uint32_t component = 0; component < components.count(); ++component) {
    const std::span<const AgentId> members = components.members(component);
    Eigen::MatrixXd drive(right_side.rows(), static_cast<Eigen::Index>(members.size()));
    Eigen::Index column = 0;
    for (const AgentId agent : members) {
      drive.col(column) = right_side.col(agent);
      // The component's own columns of `rest` are still zero.
      for (const Link& link : graph.links_into(agent))
        drive.col(column) += (signs == Signs::kept ? link.weight : std::abs(link.weight)) * rest.col(link.source);
      ++column;
    }
    if (drive.isZero(0)) continue;
    if (members.size() == 1) {
      rest.col(members[0]) = drive / (graph.degree(members[0]) + plant.gains[members[0]]);
      continue;
    }
    SparseSolver solver;
    solver.set_matrix(Block(graph, plant, components, component, signs).shifted(0));
    for (Eigen::Index axis = 0; axis < right_side.rows(); ++axis) {
      const std::optional<Eigen::VectorXd> solution = solver.solve(drive.row(axis).transpose());
      if (!solution) return std::nullopt;
      for (std::size_t row = 0; row < members.size(); ++row)
        rest(axis, members[row]) = (*solution)[static_cast<Eigen::Index>(row)];
    }
  }
  return rest;
}

std::optional<Eigen::MatrixXd> resting_point(const Graph& graph, const Plant& plant, const Eigen::MatrixXd& inputs) {
  const Eigen::Map<const Eigen::VectorXd> gains(plant.gains.data(), inputs.cols());
  return solve_laplacian(graph, plant, inputs * gains.asDiagonal(), Signs::kept);
}

}  // namespace lento
