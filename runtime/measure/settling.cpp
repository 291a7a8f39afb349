#include <algorithm>
#include <utility>

#include "runtime/measure/settling.hpp"
#include "runtime/network/spectrum/resting_point.hpp"

namespace lento {

std::optional<Eigen::MatrixXd> resting_states(const Plan& plan, const PlannedPhase& phase, const Graph& graph,
                                              const Mask& kept) {
  if (auto agreed = agreed_resting_states(plan, phase)) return agreed;
  Eigen::MatrixXd inputs = Eigen::MatrixXd::Zero(plan.dimension, plan.graph().agents());
  for (const PlannedLeader& leader : phase.leaders) inputs.col(leader.agent) = to_vector(leader.input);
  std::optional<Eigen::MatrixXd> resting = resting_point(graph.with_links(kept), plan.plant_of(phase), inputs);
  if (resting) *resting += plan.turned_offsets(phase);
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

void SettlingMeter::lay_out_samples(std::size_t numbers) {
  // A megabyte for a small network, which then rarely needs a guess, and little for each agent of a large one.
  const std::size_t stretch = std::max<std::size_t>(8, 32'768 / numbers);
  samples_.resize(numbers * stretch);
  highs_.reserve(numbers);
  lows_.reserve(numbers);
  for (std::size_t first = 0; first < samples_.size(); first += stretch) {
    highs_.emplace_back(&samples_[first], 1);
    lows_.emplace_back(&samples_[first + stretch - 1], -1);
  }
}

void SettlingMeter::observe(Step step, const Eigen::MatrixXd& states, std::uint64_t link_changes) {
  const Step previous = std::exchange(previous_step_, step);
  const std::span<const double> values(states.data(), static_cast<std::size_t>(states.size()));
  if (resting_) {
    last_outside_.resize(static_cast<std::size_t>(counts_all_ ? 1 : states.cols()));
    const auto errors = (states - *resting_).cwiseAbs();
    for (Eigen::Index agent = 0; Outside & last : last_outside_) {
      if (last.step == previous) last.link_changes = link_changes;
      if (!((counts_all_ ? errors.maxCoeff() : errors.col(agent++).maxCoeff()) <= tolerance_)) last.step = step;
    }
    return;
  }
  if (samples_.empty()) lay_out_samples(values.size());
  if (is_full_) thin(states);  // For want of a better guess.
  const auto stretch = static_cast<int>(samples_.size() / values.size());
  for (std::size_t at = 0; at < values.size(); ++at) {
    highs_[at].add(step, link_changes, values[at], tolerance_);
    lows_[at].add(step, link_changes, -values[at], tolerance_);
    is_full_ = is_full_ || highs_[at].size() + lows_[at].size() + 2 > stretch;
  }
}

void SettlingMeter::thin(const Eigen::MatrixXd& likely_resting) {
  const std::span<const double> resting(likely_resting.data(), highs_.size());
  for (std::size_t at = 0; at < resting.size(); ++at) {
    highs_[at].thin(resting[at], tolerance_);
    lows_[at].thin(-resting[at], tolerance_);
  }
  is_full_ = false;
}

void SettlingMeter::move_resting(std::optional<Eigen::MatrixXd> resting, Outside last) {
  resting_ = std::move(resting);
  if (resting_) last_outside_.assign(static_cast<std::size_t>(counts_all_ ? 1 : resting_->cols()), last);
}

Outside SettlingMeter::last_outside(const Eigen::MatrixXd& resting, const Mask& counted) const {
  Outside last;
  const auto consider = [&](const Outside& other) {
    if (std::pair(other.step, other.is_certain) > std::pair(last.step, last.is_certain)) last = other;
  };
  for (const AgentId agent : ids_where(counted, true)) {
    if (resting_) consider(last_outside_[counts_all_ ? 0 : agent]);
    for (Eigen::Index axis = 0; axis < resting.rows() && !resting_; ++axis) {
      const auto at = static_cast<std::size_t>(agent * resting.rows() + axis);
      consider(highs_[at].last_above(resting(axis, agent), tolerance_));
      consider(lows_[at].last_above(-resting(axis, agent), tolerance_));
    }
  }
  return last;
}

}  // namespace lento
