#pragma once

#include <lento/runtime/scenario/scenario.hpp>

namespace lento::ros2 {

/// Throws InputError unless the scenario says how fast its robots may go, how far apart they stay, and where each is.
/// A simulation has a default for each, but on robots a wrong one does harm.
void require_guards(const Scenario& scenario);

}  // namespace lento::ros2
