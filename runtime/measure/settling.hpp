#pragma once

#include <optional>

#include "runtime/measure/staircase.hpp"

namespace lento {

/// Finds the last step at which an agent was outside the tolerance, even if the resting states are known only then.
///
/// For that it keeps samples, of which `thin` merges all but those around the limits of a guess. The answer stays exact
/// if the guess is right, or so wrong that the agents go on moving.
class SettlingMeter {
 public:
  /// It is several times faster if it is sure to count all agents.
  explicit SettlingMeter(double tolerance, bool counts_all = false) : tolerance_(tolerance), counts_all_(counts_all) {}
  SettlingMeter(const SettlingMeter&) = delete;
  SettlingMeter& operator=(const SettlingMeter&) = delete;

  /// Where the resting states are known.
  void observe_errors(Step step, const auto& errors, std::uint64_t link_changes = 0) {
    last_outside_.resize(static_cast<std::size_t>(counts_all_ ? 1 : errors.cols()));
    for (Eigen::Index agent = 0; Outside & last : last_outside_) {
      if (last.step == previous_step_) last.link_changes = link_changes;
      const double error = counts_all_ ? errors.cwiseAbs().maxCoeff() : errors.col(agent++).cwiseAbs().maxCoeff();
      if (!(error <= tolerance_)) last.step = step;
    }
    previous_step_ = step;
  }
  /// In place of that, where they are not.
  void observe_states(Step step, const Eigen::MatrixXd& states, std::uint64_t link_changes = 0);

  [[nodiscard]] bool is_full() const { return is_full_; }
  void thin(const Eigen::MatrixXd& likely_resting);

  /// Among the `counted` agents; step -1 if none ever was. `resting` is used only with `observe_states`.
  [[nodiscard]] Outside last_outside(const Eigen::MatrixXd& resting, const Mask& counted) const;

 private:
  void lay_out_samples(std::size_t numbers);

  double tolerance_;
  bool counts_all_;
  Step previous_step_ = -1;
  bool is_full_ = false;
  std::vector<Outside> last_outside_;  ///< By agent or for all, where the resting states are known.
  // By agent and axis, where they are not: a stretch of samples, with the highs from its front, the lows from its back.
  std::vector<Staircase::Sample> samples_;
  std::vector<Staircase> highs_;
  std::vector<Staircase> lows_;  ///< Negated.
};

}  // namespace lento
