#pragma once

#include <chrono>

#include <caf/actor_system.hpp>

/// CAF ends only when it has written all that it was given, however slow or dead the peer. These two bound that.
namespace lento {

/// How long a peer may be silent, or take nothing in, before it counts as lost.
inline constexpr std::chrono::seconds connection_timeout(4);

/// Makes the connections that are open by now fail if their peer takes nothing in for too long.
void give_up_stalled_writes(caf::actor_system& system);

/// Gives what is on its way a moment to arrive, and then lets the rest go. Call it when every actor has ended.
void hang_up(caf::actor_system& system);

}  // namespace lento
