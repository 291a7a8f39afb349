#include <limits>

#include <Eigen/Core>

#include "runtime/analysis/report/layout.hpp"
#include "runtime/base/random.hpp"
#include <lento/runtime/network/components.hpp>

namespace lento {
namespace {

/// Links between each two agents, in either direction.
Eigen::MatrixXd distances_in(const Graph& graph) {
  std::vector<Link> links;
  for (const Link& link : graph.links())
    links.insert(links.end(), {{link.source, link.target, 1}, {link.target, link.source, 1}});
  const Graph undirected(graph.agents(), std::move(links));
  const Outgoing outgoing(undirected);
  Eigen::MatrixXd distances(graph.agents(), graph.agents());
  for (AgentId from = 0; from < graph.agents(); ++from) {
    const std::vector<std::uint32_t> hops = hops_from(undirected, outgoing, {&from, 1});
    for (AgentId to = 0; to < graph.agents(); ++to) distances(to, from) = hops[to] == unreached ? -1.0 : hops[to];
  }
  return (distances.array() < 0).select(distances.maxCoeff() + 2, distances);
}

/// Moves each agent to where the others would have it, and returns the stress that it found.
double relax(const Eigen::MatrixXd& distances, Eigen::Matrix2Xd& places) {
  double stress = 0;
  for (Eigen::Index agent = 0; agent < places.cols(); ++agent) {
    Eigen::Vector2d wanted = Eigen::Vector2d::Zero();
    double weights = 0;
    for (Eigen::Index other = 0; other < places.cols(); ++other) {
      if (other == agent) continue;
      const double distance = distances(other, agent);
      const Eigen::Vector2d away = places.col(agent) - places.col(other);
      const double actual = std::max(away.norm(), 1e-9);
      wanted += (places.col(other) + distance / actual * away) / (distance * distance);
      weights += 1 / (distance * distance);
      stress += (actual / distance - 1) * (actual / distance - 1);
    }
    if (weights > 0) places.col(agent) = wanted / weights;
  }
  return stress;
}

}  // namespace

std::vector<Position> lay_out(const Graph& graph) {
  constexpr int passes = 150;
  const std::uint64_t tries = graph.agents() <= 60 ? 12 : 2;
  const Eigen::MatrixXd distances = distances_in(graph);
  std::vector<Position> best;
  double least_stress = std::numeric_limits<double>::infinity();
  for (std::uint64_t attempt = 0; attempt < tries; ++attempt) {
    Random random(attempt, Purpose::layout);
    Eigen::Matrix2Xd places(2, graph.agents());
    for (double& coordinate : places.reshaped()) coordinate = random.uniform();
    double stress = 0;
    for (int pass = 0; pass < passes; ++pass) stress = relax(distances, places);
    if (stress >= least_stress) continue;
    least_stress = stress;
    // The page is wider than tall, so the longest extent goes across.
    places.colwise() -= places.rowwise().mean().eval();
    const Eigen::Matrix2d spread = places * places.transpose();
    const double angle = std::atan2(2 * spread(0, 1), spread(0, 0) - spread(1, 1)) / 2;
    best.clear();
    for (const auto& place : places.colwise()) {
      best.push_back({std::cos(angle) * place.x() + std::sin(angle) * place.y(),
                      std::cos(angle) * place.y() - std::sin(angle) * place.x()});
    }
  }
  return best;
}

}  // namespace lento
