#pragma once

#include "runtime/actors/process/log_queue.hpp"

namespace lento {

/// All that an agent's actor holds beside its Host. The settings and the addresses last as long as `inbox`.
struct AgentMail {
  std::shared_ptr<Inbox> inbox;
  std::vector<Address*> listeners;
  LogQueue::Address log;
};

/// An actor that carries letters to and from one Host. It starts at `first_step` when it gets its first permit.
[[nodiscard]] AgentHandle spawn_agent(caf::actor_system& system, Host host, AgentMail mail, Step first_step);

}  // namespace lento
