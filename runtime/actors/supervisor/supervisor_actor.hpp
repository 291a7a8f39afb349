#pragma once

#include "runtime/actors/interfaces.hpp"
#include "runtime/actors/supervisor/session.hpp"

namespace lento {

/// The actor that seats the crews, switches leaders and records.
/// However it ends, it dismisses the crews and sets `session.ended`.
/// It is not detached: CAF never finishes shutting down around a detached actor that was published.
[[nodiscard]] SupervisorHandle spawn_supervisor(caf::actor_system& system, Session& session);

}  // namespace lento
