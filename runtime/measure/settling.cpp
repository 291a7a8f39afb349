#include <algorithm>
#include <utility>

#include "runtime/measure/settling.hpp"

namespace lento {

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

void SettlingMeter::observe_states(Step step, const Eigen::MatrixXd& states, std::uint64_t link_changes) {
  const std::span<const double> values(states.data(), static_cast<std::size_t>(states.size()));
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

Outside SettlingMeter::last_outside(const Eigen::MatrixXd& resting, const Mask& counted) const {
  Outside last;
  const auto consider = [&](const Outside& other) {
    if (std::pair(other.step, other.is_certain) > std::pair(last.step, last.is_certain)) last = other;
  };
  for (const AgentId agent : ids_where(counted, true)) {
    if (!last_outside_.empty()) consider(last_outside_[counts_all_ ? 0 : agent]);
    for (Eigen::Index axis = 0; axis < resting.rows() && !highs_.empty(); ++axis) {
      const auto at = static_cast<std::size_t>(agent * resting.rows() + axis);
      consider(highs_[at].last_above(resting(axis, agent), tolerance_));
      consider(lows_[at].last_above(-resting(axis, agent), tolerance_));
    }
  }
  return last;
}

}  // namespace lento
