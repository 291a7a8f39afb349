#pragma once

#include "runtime/actors/orders.hpp"

namespace lento {

/// Decides how far the agents may run, and what they are told.
class Schedule {
 public:
  explicit Schedule(const Plan& plan);

  /// For a crew that starts.
  [[nodiscard]] Grant current_grant() const { return {granted_, timetable_, 0}; }

  /// Call when the log has reached `recorded`. Returns a grant if the agents need one.
  [[nodiscard]] std::optional<Grant> grant_after(Step recorded);

  /// The first step that no agent can have taken yet; when live, one that few have.
  [[nodiscard]] Step earliest_change(Step live_step) const;

  /// Lets the agents prune at `step`, if the phase at `recorded` has not been let yet and lasts that long.
  void allow_pruning(Step recorded, Step step);

  /// These insert a phase at `step`, and return it. It replaces any other phase at that step.
  const PlannedPhase& switch_leaders(Step step, PlannedPhase phase, Mask selected);
  const PlannedPhase& change_input(Step step, const Value& input);

  [[nodiscard]] const PhaseOrder& order_at(Step step) const { return timetable_[index_at(step)]; }

 private:
  [[nodiscard]] std::size_t index_at(Step step) const;
  const PlannedPhase& insert(PhaseOrder order);

  RunSettings settings_;
  Step window_;
  Step granted_;
  Timetable timetable_;
  std::uint32_t serials_ = 0;
  bool changed_ = false;
};

}  // namespace lento
