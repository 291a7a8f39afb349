#pragma once

#include "runtime/actors/agent/switchboard.hpp"

namespace lento {

/// An actor that carries messages to and from one Agent. It starts at its first Briefing, and takes from `setup`.
[[nodiscard]] AgentHandle spawn_agent(caf::actor_system& system, const std::shared_ptr<Switchboard>& switchboard,
                                      std::uint32_t index, AgentSetup& setup);

}  // namespace lento
