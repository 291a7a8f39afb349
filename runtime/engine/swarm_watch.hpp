#pragma once

#include "runtime/engine/link_book.hpp"
#include "runtime/network/nearby.hpp"

namespace lento {

/// Whether two agents at that distance are closer than the plan's spacing, by more than rounding.
[[nodiscard]] bool breaks_spacing(const Plan& plan, double distance);

/// `who` came that close, as in "two agents".
[[nodiscard]] std::string spacing_warning(const Plan& plan, double distance, std::string_view who);

/// Watches positions from outside, as no agent can: how near any two come, and who is out of the leaders' reach.
class SwarmWatch {
 public:
  /// `plan` must outlive it.
  explicit SwarmWatch(const Plan& plan) : plan_(plan), reached_(plan.graph().agents(), true) {}

  /// Only the `counted` agents have known positions.
  void observe(const Eigen::MatrixXd& positions, const Mask& counted);

  struct Changes {
    std::vector<AgentId> split_off;
    std::vector<AgentId> reunited;
  };
  /// After `observe`, in a run with a range: over the links that are in range and not cut.
  [[nodiscard]] Changes check_reach(const Eigen::MatrixXd& positions, const std::vector<AgentId>& leaders,
                                    const Mask& running, const LinkBook& links);

  [[nodiscard]] const std::optional<Pair>& closest() const { return closest_; }

 private:
  void renew(const Eigen::MatrixXd& positions);

  const Plan& plan_;
  /// Of those within the radius that matters and a margin, which lasts until someone has moved by half of that.
  Nearby nearby_;
  Eigen::MatrixXd listed_positions_;
  double margin_ = 0;
  std::optional<Pair> closest_;
  Mask reached_;
};

}  // namespace lento
