#pragma once

#include <lento/runtime/actors/interfaces.hpp>
#include <lento/runtime/actors/supervisor/session.hpp>

namespace lento {

/// The actor that seats the crews, switches leaders and records. It has a thread of its own, since it writes files.
/// However it ends, it dismisses the crews and sets `session.ended`.
[[nodiscard]] SupervisorHandle spawn_supervisor(caf::actor_system& system, Session& session);

}  // namespace lento
