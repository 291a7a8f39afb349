#pragma once

#include <set>

#include "runtime/engine/condition.hpp"

namespace lento {

/// The links of a run with a range: those that exist now, by their ends.
class LinkBook {
 public:
  struct Entry {
    AgentId source = 0;
    bool kept = false;
  };

  explicit LinkBook(AgentId agents) : by_target_(agents) {}

  /// `kept` is nothing for a link that has gone. Returns whether it was kept before.
  bool set(AgentId source, AgentId target, std::optional<bool> kept);
  void set_cut(AgentId source, AgentId target, bool cut);

  [[nodiscard]] bool is_cut(AgentId source, AgentId target) const { return cut_.contains({source, target}); }
  [[nodiscard]] const std::vector<Entry>& into(AgentId target) const { return by_target_[target]; }
  [[nodiscard]] std::uint64_t most_links() const { return most_links_; }
  /// Call it once the changes of a step are in.
  void count() { most_links_ = std::max(most_links_, links_); }

  [[nodiscard]] Graph graph(const Plan& plan) const;
  /// Of the links of `graph()`.
  [[nodiscard]] Condition condition(const Graph& graph, Mask running) const;

 private:
  std::vector<std::vector<Entry>> by_target_;
  std::set<std::array<AgentId, 2>> cut_;
  std::uint64_t links_ = 0;
  std::uint64_t most_links_ = 0;
};

}  // namespace lento
