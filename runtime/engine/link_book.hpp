#pragma once

#include <functional>
#include <set>

#include "runtime/measure/condition.hpp"

namespace lento {

/// What the log knows of a run's links and agents now: which exist, are kept, are cut, and run.
class LinkBook {
 public:
  /// `plan` must outlive it.
  explicit LinkBook(const Plan& plan);

  /// `kept` is nothing for a link that has gone out of range. Returns whether it was kept before.
  bool set(AgentId source, AgentId target, std::optional<bool> kept);
  void set_cut(const PlannedEvent& event);
  void set_running(AgentId agent, bool running) { condition_.running[agent] = running; }
  /// Call it once the changes of a step are in.
  void count() { most_links_ = std::max(most_links_, links_); }

  [[nodiscard]] bool is_cut(AgentId source, AgentId target) const { return cut_.contains({source, target}); }
  [[nodiscard]] std::vector<AgentId> sources_of(AgentId target) const;
  [[nodiscard]] std::uint64_t most_links() const { return most_links_; }
  /// With a range, it tells only of the agents.
  [[nodiscard]] const Condition& condition() const { return condition_; }
  /// With the links that exist now.
  void with_network(const std::function<void(const Graph&, const Condition&)>& action) const;

 private:
  struct InRange {
    AgentId source = 0;
    bool kept = false;
  };

  bool set_in_range(AgentId source, AgentId target, std::optional<bool> kept);

  const Plan& plan_;
  Condition condition_;
  std::vector<std::vector<InRange>> in_range_;  ///< By target. Empty without a range.
  std::set<std::array<AgentId, 2>> cut_;
  std::uint64_t links_;
  std::uint64_t most_links_;
};

}  // namespace lento
