#pragma once

#include <lento/agents/detail/estimator.hpp>
#include <lento/agents/own_code.hpp>

namespace lento::detail {

/// Shows one agent to its copy of somebody's rule and law, and checks what they answer.
class OwnStages {
 public:
  OwnStages(const OwnCode& code, SenderId agent) : fresh_(code), code_(code), agent_(agent) {}

  void reserve(std::size_t sources) { sources_.reserve(sources); }
  void restart() { code_ = fresh_; }

  [[nodiscard]] bool has_rule() const { return static_cast<bool>(code_.rule); }
  [[nodiscard]] bool has_law() const { return static_cast<bool>(code_.law); }
  /// Sets the agent's value and chosen sources.
  void choose(Links& links, const Estimator& estimator);
  [[nodiscard]] Estimate change_of(const Links& links, const Estimator& estimator);

 private:
  [[nodiscard]] Me view(const Links& links, const Estimator& estimator);

  OwnCode fresh_;
  OwnCode code_;
  SenderId agent_;
  ReservedVector<Me::Source> sources_;
};

}  // namespace lento::detail
