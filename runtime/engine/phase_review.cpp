#include <algorithm>
#include <cmath>

#include "runtime/engine/phase_review.hpp"
#include <lento/runtime/network/components.hpp>
#include <lento/runtime/network/spectrum/spectrum.hpp>

namespace lento {
namespace {

std::uint64_t count_of(const Mask& mask) {
  return static_cast<std::uint64_t>(std::count(mask.begin(), mask.end(), true));
}

}  // namespace

Mask Condition::working(const Graph& graph, Mask links) const {
  if (std::find(running.begin(), running.end(), false) == running.end() &&
      std::find(intact.begin(), intact.end(), false) == intact.end())
    return links;
  for (const Link& link : graph.links()) {
    if (!intact[graph.id_of(link)] || !running[link.source] || !running[link.target]) links[graph.id_of(link)] = false;
  }
  return links;
}

std::vector<AgentId> Condition::running_leaders(const PlannedPhase& phase) const {
  std::vector<AgentId> leaders = phase.agents();
  std::erase_if(leaders, [&](AgentId agent) { return !running[agent]; });
  return leaders;
}

PhaseReview::PhaseReview(const Plan& plan, PlannedPhase phase, const Eigen::MatrixXd& states, const Mask& final_links)
    : plan_(&plan), phase_(std::move(phase)), first_states_(states) {
  meter_.emplace(plan.scenario.tolerance,
                 final_links.empty() ? agreed_resting_states(plan, phase_) : resting_states(plan, phase_, final_links));
  meter_->observe(phase_.at, states);
  if (plan.rules.selection != Selection::none && !agreed_resting_states(plan, phase_)) {
    summary_.notes.emplace_back(
        "the leaders disagree, so the agents rest at other points than they would with no selection");
  }
  summary_.at = plan.time_of(phase_.at);
  summary_.leaders = plan.network().names_of(phase_.agents());
}

void PhaseReview::close(Step step, const Eigen::MatrixXd& states, const Condition& condition) {
  const Graph& graph = plan_->graph();
  reached_ =
      reachable(graph, Outgoing(graph), condition.running_leaders(phase_), condition.working(graph, condition.intact));
  summary_.until = plan_->time_of(step);
  summary_.crashed = graph.agents() - count_of(condition.running);
  summary_.cut_off = count_of(condition.running) - count_of(reached_);
  summary_.kept = condition.working(graph, condition.kept);
  for (const Link& link : graph.links()) {
    if (!reached_[link.source]) summary_.kept[graph.id_of(link)] = false;
  }
  summary_.links_kept = count_of(summary_.kept);

  const std::optional<Eigen::MatrixXd> resting =
      meter_->resting() ? meter_->resting() : resting_states(*plan_, phase_, summary_.kept);
  if (!resting) {
    summary_.notes.emplace_back("the resting point did not converge, so settling is not measured");
  } else if (count_of(condition.running) > 0) {
    first_error_ = greatest_error(first_states_, *resting, condition.running);
    summary_.final_error = greatest_error(states, *resting, condition.running);
    const Step last_outside = meter_->last_step_outside(*resting, condition.running);
    if (last_outside < step) summary_.settling_time = plan_->time_of(std::max<Step>(last_outside + 1 - phase_.at, 0));
  }
  meter_.reset();
  first_states_ = {};
}

void PhaseReview::add_eigenvalues(const PhaseReview* earlier) {
  if (!plan_->balance.balanced()) {
    summary_.notes.emplace_back("eigenvalues are not computed for an unbalanced signed network");
    return;
  }
  const Graph& graph = plan_->graph();
  const Plant plant = plan_->plant_of(phase_);
  const bool repeats = earlier != nullptr && earlier->phase_.is_led_as(phase_);
  summary_.eigenvalue_full = repeats ? earlier->summary_.eigenvalue_full : slowest_eigenvalue(graph, plant);
  const std::uint64_t reached = count_of(reached_);
  if (summary_.links_kept == graph.links().size() && reached == graph.agents()) {
    summary_.eigenvalue_selected = summary_.eigenvalue_full;
  } else if (repeats && earlier->summary_.kept == summary_.kept && earlier->reached_ == reached_) {
    summary_.eigenvalue_selected = earlier->summary_.eigenvalue_selected;
  } else if (reached > 0) {
    summary_.eigenvalue_selected = slowest_eigenvalue(graph.with_links(summary_.kept).with_agents(reached_),
                                                      {masked(plant.gains, reached_), plant.self_weight});
  }
  if (!summary_.eigenvalue_full || (!summary_.eigenvalue_selected && reached > 0)) {
    summary_.notes.emplace_back(
        "an eigenvalue did not converge, or lies too close to its limit to tell, and is left out");
  }
  if (!summary_.eigenvalue_full || first_error_ <= plan_->scenario.tolerance) return;
  const double decay =
      plant.self_weight ? *summary_.eigenvalue_full : 1 - plan_->rules.step * *summary_.eigenvalue_full;
  const double steps = std::ceil(std::log(plan_->scenario.tolerance / first_error_) / std::log(decay));
  if (steps > 0 && steps < static_cast<double>(endless))
    summary_.settling_estimate_full = plan_->time_of(static_cast<Step>(steps));
}

}  // namespace lento
