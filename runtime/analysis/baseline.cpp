#include "runtime/analysis/baseline.hpp"
#include <lento/agents/dynamics.hpp>

namespace lento {

Baseline::Baseline(const Plan& plan, const PlannedPhase& phase)
    : matrix_(plan.graph().agents(), plan.graph().agents()), constant_(plan.offsets), phase_(&phase) {
  const Graph& graph = plan.graph();
  std::vector<Eigen::Triplet<double, AgentId>> entries;
  entries.reserve(graph.links().size() + graph.agents());
  for (AgentId agent = 0; agent < graph.agents(); ++agent) {
    const PlannedLeader* leader = phase.find(agent);
    const double pull = graph.degree(agent) + (leader != nullptr ? phase.gain : 0);
    const double coefficient = step_coefficient(plan.rules, pull);
    entries.emplace_back(agent, agent, 1 - coefficient * pull);
    for (const Link& link : graph.links_into(agent))
      entries.emplace_back(agent, link.source, coefficient * link.weight);
    if (leader != nullptr) input_weights_.push_back(coefficient * phase.gain);
  }
  matrix_.setFromTriplets(entries.begin(), entries.end());
  constant_ -= plan.offsets * matrix_.transpose();
}

void Baseline::advance(Eigen::MatrixXd& states, Step step) const {
  Eigen::MatrixXd next = constant_;
  for (std::size_t index = 0; index < input_weights_.size(); ++index) {
    const PlannedLeader& leader = phase_->leaders[index];
    next.col(leader.agent) += input_weights_[index] * phase_->input_of(leader, static_cast<double>(step));
  }
  for (Eigen::Index axis = 0; axis < states.rows(); ++axis)
    next.row(axis).transpose() += matrix_ * states.row(axis).transpose();
  states = std::move(next);
}

}  // namespace lento
