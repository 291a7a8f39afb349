#pragma once

#include <string>

#include <lento/runtime/scenario/scenario.hpp>

namespace lento {

/// YAML that reads back as this scenario from a run folder, where its network is stored beside it.
/// `phases` stand for its own, since more may have been added while it ran.
[[nodiscard]] std::string scenario_yaml(const Scenario& scenario, std::span<const Phase> phases);

/// One line that `parse_phase` reads.
[[nodiscard]] std::string phase_yaml(const Phase& phase);

}  // namespace lento
