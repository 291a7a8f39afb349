#pragma once

#include "runtime/log/log_file.hpp"
#include <lento/runtime/scenario/plan.hpp>

namespace lento {

/// Keeps a run folder's scenario and paths such that they replay the run, whatever is added while it goes on.
/// Every method throws RunError if the disk fails.
class SavedScenario {
 public:
  /// `plan` must outlive it. Unless `as_planned`, the phases that are `put` take the place of all the plan's.
  SavedScenario(const Plan& plan, std::filesystem::path folder, bool as_planned, Sync sync);

  /// In place of any other at the same time.
  void put(const PlannedPhase& phase);

  /// Makes the input and the turn of `phase`, the latest, jump to those of `next` at `step`. That takes no memory.
  void add_input(const PlannedPhase& phase, Step step, const PlannedPhase& next);

  void flush();
  /// Writes the rest, and syncs it all.
  void close(Step end);

 private:
  [[nodiscard]] Phase& phase_to_change(Step step);
  void write_phases();
  void write_path(const Phase& phase) const;

  const Plan& plan_;
  std::filesystem::path folder_;
  Sync sync_;
  std::vector<Phase> phases_;
  std::size_t unwritten_ = 0;
  std::optional<LogFile> inputs_;
  Step inputs_from_ = -1;  ///< The start of the phase that they belong to.
  Step last_input_ = 0;
};

}  // namespace lento
