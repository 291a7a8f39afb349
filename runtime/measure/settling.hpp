#pragma once

#include <optional>

#include "runtime/measure/staircase.hpp"
#include "runtime/scenario/plan_parts.hpp"

namespace lento {

/// Where a phase takes the agents over the `kept` links of `graph`. Nothing if that cannot be solved.
[[nodiscard]] std::optional<Eigen::MatrixXd> resting_states(const Plan& plan, const PlannedPhase& phase,
                                                            const Graph& graph, const Mask& kept);

/// The greatest distance of a `counted` agent from its resting state, on any axis.
[[nodiscard]] double greatest_error(const Eigen::Ref<const Eigen::MatrixXd>& states, const Eigen::MatrixXd& resting,
                                    const Mask& counted);

/// Finds the last step at which an agent was outside the tolerance, even if the resting states are known only then.
///
/// For that it keeps samples, of which `thin` merges all but those around the limits of a guess. The answer stays exact
/// if the guess is right, or so wrong that the agents go on moving.
class SettlingMeter {
 public:
  /// It is several times faster if it is sure to count all agents.
  SettlingMeter(double tolerance, std::optional<Eigen::MatrixXd> resting, bool counts_all = false)
      : tolerance_(tolerance), counts_all_(counts_all), resting_(std::move(resting)) {}
  SettlingMeter(const SettlingMeter&) = delete;
  SettlingMeter& operator=(const SettlingMeter&) = delete;

  void observe(Step step, const Eigen::MatrixXd& states, std::uint64_t link_changes = 0);

  [[nodiscard]] bool is_full() const { return is_full_; }
  void thin(const Eigen::MatrixXd& likely_resting);

  /// For a new input. Where the resting states are known, all steps up to `last` then count as outside.
  void move_resting(std::optional<Eigen::MatrixXd> resting, Outside last);

  [[nodiscard]] const std::optional<Eigen::MatrixXd>& resting() const { return resting_; }

  /// Among the `counted` agents; step -1 if none ever was. `resting` is the constructor's, if it got any.
  [[nodiscard]] Outside last_outside(const Eigen::MatrixXd& resting, const Mask& counted) const;

 private:
  void lay_out_samples(std::size_t numbers);

  double tolerance_;
  bool counts_all_;
  Step previous_step_ = -1;
  bool is_full_ = false;
  std::optional<Eigen::MatrixXd> resting_;
  std::vector<Outside> last_outside_;  ///< By agent or for all, where the resting states are known.
  // By agent and axis, where they are not: a stretch of samples, with the highs from its front, the lows from its back.
  std::vector<Staircase::Sample> samples_;
  std::vector<Staircase> highs_;
  std::vector<Staircase> lows_;  ///< Negated.
};

}  // namespace lento
