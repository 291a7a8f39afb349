#pragma once

#include "runtime/actors/process/log_queue.hpp"

namespace lento {

/// All that an agent's actor holds beside its Host. The settings and the addresses last as long as `inbox`.
struct AgentMail {
  std::shared_ptr<Inbox> inbox;
  std::vector<Address*> listeners;
  LogQueue::Address log;
};

/// Called once the actor exists, so that what its host allocates lies right behind it in memory.
using MakeHost = std::function<Host()>;

/// An actor that carries letters to and from one Host. It starts at `first_step` when it gets its first grant.
[[nodiscard]] AgentHandle spawn_agent(caf::actor_system& system, const MakeHost& make_host, const AgentMail& mail,
                                      Step first_step);

}  // namespace lento
