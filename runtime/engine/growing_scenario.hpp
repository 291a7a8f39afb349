#pragma once

#include "runtime/scenario/scenario_keys.hpp"

namespace lento {

/// The phases of a run that gains some while it goes on. `scenario` must outlive it.
class GrowingScenario {
 public:
  GrowingScenario(const Scenario& scenario, std::vector<Phase> phases)
      : scenario_(&scenario), phases_(std::move(phases)) {}

  /// In order of time, in place of any other at the same time.
  void put(Phase phase) {
    auto next =
        std::partition_point(phases_.begin(), phases_.end(), [&](const Phase& one) { return one.at < phase.at; });
    if (next == phases_.end() || next->at != phase.at) next = phases_.emplace(next);
    *next = std::move(phase);
    ++unstored_;
  }

  /// The YAML, if it has changed enough to be stored again: a stream of inputs must not rewrite it every time.
  [[nodiscard]] std::optional<std::string> take_update(bool is_last) {
    if (unstored_ <= (is_last ? 0 : phases_.size() / 100)) return std::nullopt;
    unstored_ = 0;
    return scenario_yaml(*scenario_, phases_);
  }

 private:
  const Scenario* scenario_;
  std::vector<Phase> phases_;
  std::size_t unstored_ = 0;
};

}  // namespace lento
