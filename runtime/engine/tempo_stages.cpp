#include <fmt/format.h>

#include "runtime/engine/tempo_stages.hpp"

namespace lento {

bool TempoStages::set(AgentId agent, Observation::Kind stage) {
  const bool stops = stage == Observation::Kind::stopped && stages_[agent] != Observation::Kind::held_back;
  stages_[agent] = stage;
  return stops;
}

std::uint64_t TempoStages::count(Observation::Kind stage, const Mask& running) const {
  std::uint64_t count = 0;
  for (AgentId agent = 0; agent < stages_.size(); ++agent) count += stages_[agent] == stage && running[agent] ? 1U : 0U;
  return count;
}

void TempoStages::review_guard(const Mask& running, PhaseSummary& summary) const {
  summary.held_back = count(Observation::Kind::held_back, running);
  if (summary.held_back == 0) return;
  summary.notes.push_back(fmt::format(
      "the guard held {} of {} agents back, which keep all their links, since those that they chose lead to no leader",
      summary.held_back, stages_.size()));
}

void TempoStages::review(const Mask& running, bool has_pruned, PhaseSummary& summary) const {
  const std::uint64_t measuring = count(Observation::Kind::measuring, running);
  summary.without_evidence = count(Observation::Kind::no_evidence, running) + (has_pruned ? measuring : 0);
  if (!has_pruned)
    summary.notes.push_back(fmt::format(
        "the phase ended before pruning, with {} agents still measuring; make it longer, raise epsilon, or use probe",
        measuring));
  review_guard(running, summary);
  if (summary.without_evidence > 0)
    summary.notes.push_back(
        fmt::format("{} agents had no evidence, and keep all their links", summary.without_evidence));
}

}  // namespace lento
