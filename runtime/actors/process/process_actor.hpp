#pragma once

#include <functional>

#include "runtime/actors/interfaces.hpp"

namespace lento {

/// Spawns one process's agents, passes grants down and log blocks up, and exchanges batches with the other
/// processes. `on_end` gets the failure, or nothing.
[[nodiscard]] ProcessHandle spawn_process(caf::actor_system& system, const SupervisorHandle& supervisor,
                                          const OwnCode& own, std::function<void(const std::string&)> on_end = {});

}  // namespace lento
