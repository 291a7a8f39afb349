#include <algorithm>
#include <cmath>

#include "runtime/network/spectrum/block.hpp"

namespace lento {

Block::Block(const Graph& graph, const Plant& plant, const Components& components, std::uint32_t component,
             Signs signs) {
  const std::span<const AgentId> members = components.members(component);
  const auto size = static_cast<Eigen::Index>(members.size());
  const auto index_of = [&](AgentId agent) {
    return members.size() == graph.agents() ? agent
                                            : std::lower_bound(members.begin(), members.end(), agent) - members.begin();
  };
  weights.resize(size, size);
  leak.resize(size);
  diagonal.resize(size);
  mass.resize(size);
  Eigen::Index row = 0;
  for (const AgentId agent : members) {
    leak[row] = plant.gains[agent];
    diagonal[row] = plant.gains[agent] + graph.degree(agent);
    mass[row] = plant.mass(graph, agent);
    weights.startVec(row);
    for (const Link& link : graph.links_into(agent)) {
      if (components.of(link.source) == component) {
        weights.insertBack(row, index_of(link.source)) = signs == Signs::kept ? link.weight : std::abs(link.weight);
      } else {
        leak[row] += std::abs(link.weight);
      }
    }
    ++row;
  }
  weights.finalize();
}

SparseMatrix Block::shifted(double shift) const {
  SparseMatrix matrix(weights.rows(), weights.cols());
  matrix.setIdentity();
  matrix.coeffs() = diagonal - shift * mass;
  return matrix - weights;
}

}  // namespace lento
