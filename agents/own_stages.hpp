#pragma once

#include <lento/agents/detail/estimator.hpp>
#include <lento/agents/own_code.hpp>

namespace lento::detail {

/// Shows one agent to its copy of somebody's rule and law, and checks what they answer.
class OwnStages {
 public:
  OwnStages(const OwnCode& code, SenderId agent, double tick_length, Ticks step_ticks)
      : fresh_(code), agent_(agent), tick_length_(tick_length), step_ticks_(step_ticks) {
    restart();
  }

  void reserve(std::size_t sources) { sources_.reserve(sources); }
  void restart();

  [[nodiscard]] bool has_rule() const { return static_cast<bool>(rule_); }
  [[nodiscard]] bool has_law() const { return static_cast<bool>(fresh_.law); }
  /// Whether the rule last wanted no source for a follower, which therefore keeps all.
  [[nodiscard]] bool takes_all() const { return takes_all_; }
  /// Sets the agent's value and chosen sources.
  void choose(Links& links, const Estimator& estimator);
  [[nodiscard]] Estimate change_of(const Links& links, const Estimator& estimator);

 private:
  [[nodiscard]] Me view(const Links& links, const Estimator& estimator, Me::Part part);
  [[nodiscard]] Vector change_of(const Me& me);

  OwnCode fresh_;
  OwnRule rule_;
  std::array<OwnLaw, 5> laws_;  ///< A copy for each Me::Part, so that no part disturbs the memory of another.
  SenderId agent_;
  double tick_length_;
  Ticks step_ticks_;
  bool takes_all_ = false;
  ReservedVector<Me::Source> sources_;
};

}  // namespace lento::detail
