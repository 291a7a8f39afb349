#pragma once

#include <optional>

#include "runtime/scenario/plan_parts.hpp"

namespace lento {

/// Where a phase takes the agents over the `kept` links of `graph`. Nothing if that cannot be solved.
[[nodiscard]] std::optional<Eigen::MatrixXd> resting_states(const Plan& plan, const PlannedPhase& phase,
                                                            const Graph& graph, const Mask& kept);

/// The greatest distance of a `counted` agent from its resting state, on any axis.
[[nodiscard]] double greatest_error(const Eigen::Ref<const Eigen::MatrixXd>& states, const Eigen::MatrixXd& resting,
                                    const Mask& counted);

/// A step at which an agent was outside the tolerance.
struct Outside {
  Step step = -1;
  std::uint64_t link_changes = 0;  ///< How many there had been when the next step began.
};

/// Finds the last step at which an agent was outside the tolerance, even if the resting states are known only then.
class SettlingMeter {
 public:
  SettlingMeter(double tolerance, std::optional<Eigen::MatrixXd> resting)
      : tolerance_(tolerance), resting_(std::move(resting)) {}

  void observe(Step step, const Eigen::MatrixXd& states, std::uint64_t link_changes = 0);

  /// For a new input. Where the resting states are known, all steps up to `last` then count as outside.
  void move_resting(std::optional<Eigen::MatrixXd> resting, Outside last);

  [[nodiscard]] const std::optional<Eigen::MatrixXd>& resting() const { return resting_; }

  /// Among the `counted` agents; step -1 if none ever was. `resting` is the constructor's, if it got any.
  [[nodiscard]] Outside last_outside(const Eigen::MatrixXd& resting, const Mask& counted) const;

 private:
  /// The samples of one number that no later one reaches: the only ones that can be the last above any limit.
  struct Staircase {
    struct Sample {
      Outside when;
      double value;
    };
    std::vector<Sample> samples;

    void add(Sample sample, double tolerance);
    [[nodiscard]] Outside last_above(double resting, double tolerance) const;
  };

  double tolerance_;
  Step previous_step_ = -1;
  std::optional<Eigen::MatrixXd> resting_;
  std::vector<Outside> last_outside_;  ///< By agent, where the resting states are known.
  std::vector<Staircase> highs_;       ///< By agent and axis, where they are not.
  std::vector<Staircase> lows_;        ///< Negated.
};

}  // namespace lento
