#pragma once

#include <lento/agents/source.hpp>

namespace lento {

/// Algorithm 1 on the lead s = −log z, where z ← P z starts from 1. Kept links always point to a greater lead.
class Probe {
 public:
  /// Sets which sources are kept and advances the lead. `gain` is δ_i. Returns the agent's next `support` pulse.
  [[nodiscard]] Pulse step(const AgentSettings& settings, double gain, Pulse support, Sources sources, Ticks now);

  [[nodiscard]] double lead() const { return lead_; }

 private:
  [[nodiscard]] bool counts(const Source& source) const;
  [[nodiscard]] const Source* leading_source(Sources sources) const;
  [[nodiscard]] double next_lead(const AgentSettings& settings, double gain, Sources sources,
                                 const Source* leading) const;
  void select(const AgentSettings& settings, bool leads, Sources sources, const Source* leading, double next) const;

  double lead_ = 0;
  /// The pulse at which the agent last lost its way. A source with no newer one may depend on this agent.
  Ticks floor_ = never;
};

}  // namespace lento
