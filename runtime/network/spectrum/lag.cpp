#include <limits>
#include <queue>

#include "runtime/network/spectrum/lag.hpp"
#include "runtime/network/spectrum/resting_point.hpp"

namespace lento {

std::optional<Eigen::VectorXd> lags(const Graph& graph, const Plant& plant) {
  Eigen::MatrixXd masses(1, graph.agents());
  for (AgentId agent = 0; agent < graph.agents(); ++agent) masses(0, agent) = plant.mass(graph, agent);
  const std::optional<Eigen::MatrixXd> solved = solve_laplacian(graph, plant, masses, Signs::ignored);
  if (!solved || !solved->allFinite() || !(solved->array() > 0).all()) return std::nullopt;
  return solved->row(0).transpose();
}

// Dijkstra's method: a lag rests only on lesser ones, so agents are final in order of lag.
std::vector<double> least_lags(const Graph& graph, const Outgoing& outgoing, const Plant& plant) {
  struct Mean {
    double sum = 0;
    double weights = 0;
  };
  struct Candidate {
    double lag = 0;
    AgentId agent = 0;
    bool operator<(const Candidate& other) const { return lag > other.lag; }
  };
  constexpr double infinity = std::numeric_limits<double>::infinity();
  const double hop = plant.self_weight ? 1 : 0;
  std::vector<Mean> means(graph.agents());
  std::vector<double> least(graph.agents(), infinity);
  std::priority_queue<Candidate> open;
  for (AgentId agent = 0; agent < graph.agents(); ++agent) {
    const double gain = plant.gains[agent];
    means[agent] = {plant.self_weight ? *plant.self_weight + gain : 1, gain};
    if (gain > 0) open.push({least[agent] = means[agent].sum / gain, agent});
  }
  for (Mask is_final(graph.agents()); !open.empty();) {
    const AgentId agent = open.top().agent;
    open.pop();
    if (is_final[agent]) continue;
    is_final[agent] = true;
    for (const LinkId id : outgoing.from(agent)) {
      const auto [source, target, weight] = graph.links()[id];
      if (is_final[target] || !(least[agent] + hop < least[target])) continue;
      means[target].sum += std::abs(weight) * (least[agent] + hop);
      means[target].weights += std::abs(weight);
      open.push({least[target] = means[target].sum / means[target].weights, target});
    }
  }
  return least;
}

Mask least_lag_links(const Graph& graph, const Plant& plant, std::span<const double> least) {
  constexpr double margin = 1e-9;  // As in the agents' rule, so that rounding breaks no tie.
  const double hop = plant.self_weight ? 1 : 0;
  Mask kept(graph.links().size());
  for (AgentId agent = 0; agent < graph.agents(); ++agent) {
    const Link* best = nullptr;
    for (const Link& link : graph.links_into(agent)) {
      kept[graph.id_of(link)] = least[link.source] + hop < least[agent] * (1 - margin);
      if (best == nullptr || least[link.source] < least[best->source]) best = &link;
    }
    if (best != nullptr && plant.gains[agent] == 0) kept[graph.id_of(*best)] = true;
  }
  return kept;
}

double SettlingLimit::next_error(AgentId agent) const {
  const double own = errors_[agent];
  const double gain = plant_.gains[agent];
  if (!plant_.self_weight) {
    double fall = gain * own;
    for (const Link& link : graph_->links_into(agent))
      fall += std::abs(link.weight) * std::max(own - errors_[link.source], 0.0);
    return own - step_ * fall;
  }
  // The least weighted mean takes in just the sources below it.
  for (double mean = own;;) {
    double sum = *plant_.self_weight * own;
    double weights = *plant_.self_weight + gain;
    for (const Link& link : graph_->links_into(agent)) {
      const double weight = errors_[link.source] < mean ? std::abs(link.weight) : 0;
      sum += weight * errors_[link.source];
      weights += weight;
    }
    if (!(sum / weights < mean)) return mean;
    mean = sum / weights;
  }
}

double SettlingLimit::advance() {
  for (AgentId agent = 0; agent < graph_->agents(); ++agent) next_[agent] = next_error(agent);
  std::swap(errors_, next_);
  return *std::max_element(errors_.begin(), errors_.end());
}

}  // namespace lento
