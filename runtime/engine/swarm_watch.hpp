#pragma once

#include "runtime/engine/link_book.hpp"
#include "runtime/network/nearby.hpp"
#include <lento/runtime/log/records.hpp>
#include <lento/runtime/log/summary.hpp>

namespace lento {

/// Whether two agents at that distance are closer than the plan's spacing, by more than rounding.
[[nodiscard]] bool breaks_spacing(const Plan& plan, double distance);

/// `who` came that close, as in "two agents".
[[nodiscard]] std::string spacing_warning(const Plan& plan, double distance, std::string_view who);

/// Watches positions from outside, as no agent can: how near any two come, and who is out of the leaders' reach.
class SwarmWatch {
 public:
  /// `plan` must outlive it.
  explicit SwarmWatch(const Plan& plan);

  /// Only these have known positions.
  void set_located(Mask located) { located_ = std::move(located); }
  /// Returns what the log should hear of.
  [[nodiscard]] std::vector<Event> observe(double time, const Eigen::MatrixXd& positions,
                                           const std::vector<AgentId>& leaders, const LinkBook& links);
  void review(Summary& summary) const;

 private:
  void renew(const Eigen::MatrixXd& positions);
  void watch_unlocated(double time);
  void watch_closest(double time, const Eigen::MatrixXd& positions);
  /// Over the links that are in range and not cut.
  void watch_reach(const Eigen::MatrixXd& positions, const std::vector<AgentId>& leaders, const LinkBook& links,
                   std::vector<Event>& events);
  [[nodiscard]] bool is_broken() const { return closest_ && breaks_spacing(plan_, closest_->distance); }
  [[nodiscard]] std::string names_of(const Pair& pair) const;

  const Plan& plan_;
  /// Of those within the radius that matters and a margin, which lasts until someone has moved by half of that.
  Nearby nearby_;
  Eigen::MatrixXd listed_positions_;
  double margin_ = 0;
  std::optional<Pair> closest_;
  double closest_at_ = 0;
  Mask reached_;
  Mask located_;
  std::optional<std::vector<AgentId>> unlocated_;  ///< At every step so far.
  std::vector<LateAgent> located_late_;
};

}  // namespace lento
