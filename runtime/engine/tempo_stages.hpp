#pragma once

#include "runtime/engine/observation.hpp"
#include <lento/runtime/log/summary.hpp>

namespace lento {

/// How far each agent has come in measuring its tempos, and whom the guard holds back.
class TempoStages {
 public:
  explicit TempoStages(AgentId agents) : stages_(agents, Observation::Kind::measuring) {}

  /// Returns whether it has only now stopped measuring.
  bool set(AgentId agent, Observation::Kind stage);
  [[nodiscard]] std::uint64_t count(Observation::Kind stage, const Mask& running) const;
  void review(const Mask& running, bool has_pruned, PhaseSummary& summary) const;
  /// Tells only of those whose choice the guard overrules.
  void review_guard(const Mask& running, PhaseSummary& summary) const;

 private:
  std::vector<Observation::Kind> stages_;
};

}  // namespace lento
