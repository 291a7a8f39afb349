#pragma once

#include <functional>

#include "runtime/actors/interfaces.hpp"

namespace lento {

/// The supervisor's deputy in one process: it spawns that process's agents, passes grants down and
/// reports up, and exchanges batches with the other crews. `on_end` gets the complaint, or nothing.
[[nodiscard]] CrewHandle spawn_crew(caf::actor_system& system, const SupervisorHandle& supervisor,
                                    std::function<void(const std::string&)> on_end = {});

}  // namespace lento
