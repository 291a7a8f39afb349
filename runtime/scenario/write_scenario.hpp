#pragma once

#include <string>

#include <lento/runtime/scenario/scenario.hpp>

namespace lento {

/// YAML that reads back as this scenario from a run folder, where its network is stored beside it.
/// `phases` stand for its own, since more may have been added while it ran.
[[nodiscard]] std::string scenario_yaml(const Scenario& scenario, std::span<const Phase> phases);

/// The phases of a run that gains some while it goes on. `scenario` must outlive it.
class GrowingScenario {
 public:
  GrowingScenario(const Scenario& scenario, std::vector<Phase> phases)
      : scenario_(&scenario), phases_(std::move(phases)) {}

  /// In order of time, in place of any other at the same time.
  void put(Phase phase);

  /// The YAML, if it has changed enough to be stored again: a stream of inputs must not rewrite it every time.
  [[nodiscard]] std::optional<std::string> take_update(bool is_last);

 private:
  const Scenario* scenario_;
  std::vector<Phase> phases_;
  std::size_t unstored_ = 0;
};

/// One line that `parse_phase` reads.
[[nodiscard]] std::string phase_yaml(const Phase& phase);

}  // namespace lento
