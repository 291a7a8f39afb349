#pragma once

#include <lento/agents/agent.hpp>
#include <lento/agents/own_code.hpp>

namespace lento::detail {

/// Shows one agent to its copy of somebody's rule and law, and checks what they answer.
class OwnStages {
 public:
  OwnStages(const OwnCode& code, SenderId agent) : fresh_(code), code_(code), agent_(agent) {}

  void reserve(std::size_t sources) { sources_.resize(sources); }
  void restart() { code_ = fresh_; }

  [[nodiscard]] bool has_rule() const { return static_cast<bool>(code_.rule); }
  [[nodiscard]] bool has_law() const { return static_cast<bool>(code_.law); }
  /// Sets the agent's value and chosen sources.
  void choose(Agent& agent);
  [[nodiscard]] Vector change_of(const Agent& agent);

 private:
  [[nodiscard]] Me view(const Agent& agent);

  OwnCode fresh_;
  OwnCode code_;
  SenderId agent_;
  std::vector<Me::Source> sources_;
};

}  // namespace lento::detail
