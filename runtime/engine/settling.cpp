#include <algorithm>
#include <utility>

#include "runtime/engine/settling.hpp"
#include "runtime/network/spectrum/resting_point.hpp"

namespace lento {

std::optional<Eigen::MatrixXd> resting_states(const Plan& plan, const PlannedPhase& phase, const Graph& graph,
                                              const Mask& kept) {
  if (auto agreed = agreed_resting_states(plan, phase)) return agreed;
  Eigen::MatrixXd inputs = Eigen::MatrixXd::Zero(plan.dimension, plan.graph().agents());
  for (const PlannedLeader& leader : phase.leaders) inputs.col(leader.agent) = to_vector(leader.input);
  std::optional<Eigen::MatrixXd> resting = resting_point(graph.with_links(kept), plan.plant_of(phase), inputs);
  if (resting) *resting += plan.offsets;
  return resting;
}

double greatest_error(const Eigen::Ref<const Eigen::MatrixXd>& states, const Eigen::MatrixXd& resting,
                      const Mask& counted) {
  double greatest = 0;
  for (AgentId agent = 0; agent < counted.size(); ++agent) {
    for (Eigen::Index axis = 0; axis < states.rows() && counted[agent]; ++axis)
      greatest = std::max(greatest, std::abs(states(axis, agent) - resting(axis, agent)));
  }
  return greatest;
}

void SettlingMeter::Staircase::add(Sample sample, double tolerance) {
  if (!samples.empty()) samples.back().when.link_changes = sample.when.link_changes;
  while (!samples.empty() && samples.back().value <= sample.value) samples.pop_back();
  // Of two samples more than 2 · tolerance apart, one is outside wherever the resting state is. Older ones can go.
  const auto middle = samples.begin() + static_cast<std::ptrdiff_t>(samples.size() / 2);
  if (middle != samples.end() && middle->value - sample.value > 3 * tolerance) samples.erase(samples.begin(), middle);
  samples.push_back(sample);
}

Outside SettlingMeter::Staircase::last_above(double resting, double tolerance) const {
  const auto found = std::find_if(samples.rbegin(), samples.rend(),
                                  [&](const Sample& sample) { return sample.value - resting > tolerance; });
  return found != samples.rend() ? found->when : Outside();
}

void SettlingMeter::observe(Step step, const Eigen::MatrixXd& states, std::uint64_t link_changes) {
  const Step previous = std::exchange(previous_step_, step);
  const auto dimension = static_cast<std::size_t>(states.rows());
  const std::span<const double> values(states.data(), static_cast<std::size_t>(states.size()));
  if (resting_) {
    last_outside_.resize(static_cast<std::size_t>(states.cols()));
    const double* resting = resting_->data();
    for (std::size_t agent = 0, at = 0; agent < last_outside_.size(); ++agent) {
      if (last_outside_[agent].step == previous) last_outside_[agent].link_changes = link_changes;
      for (std::size_t axis = 0; axis < dimension; ++axis, ++at) {
        if (!(std::abs(values[at] - resting[at]) <= tolerance_)) last_outside_[agent].step = step;
      }
    }
    return;
  }
  highs_.resize(values.size());
  lows_.resize(values.size());
  for (std::size_t at = 0; at < values.size(); ++at) {
    highs_[at].add({{step, link_changes}, values[at]}, tolerance_);
    lows_[at].add({{step, link_changes}, -values[at]}, tolerance_);
  }
}

void SettlingMeter::move_resting(std::optional<Eigen::MatrixXd> resting, Outside last) {
  resting_ = std::move(resting);
  if (resting_) last_outside_.assign(static_cast<std::size_t>(resting_->cols()), last);
}

Outside SettlingMeter::last_outside(const Eigen::MatrixXd& resting, const Mask& counted) const {
  Outside last;
  const auto consider = [&](const Outside& other) { last = other.step > last.step ? other : last; };
  for (const AgentId agent : ids_where(counted, true)) {
    if (resting_) consider(last_outside_[agent]);
    for (Eigen::Index axis = 0; axis < resting.rows() && !resting_; ++axis) {
      const auto at = static_cast<std::size_t>(agent * resting.rows() + axis);
      consider(highs_[at].last_above(resting(axis, agent), tolerance_));
      consider(lows_[at].last_above(-resting(axis, agent), tolerance_));
    }
  }
  return last;
}

}  // namespace lento
