#pragma once

#include <lento/agents/source.hpp>

namespace lento {

/// Turns the `chosen` sources of `tempo` or `eigenvector` into kept links without cutting the agent off: a leader
/// prunes at once, a follower only while a chosen source has pruned. Returns the agent's next `support` pulse.
[[nodiscard]] Pulse prune_under_guard(const AgentSettings& settings, bool leads, Pulse support, Sources sources,
                                      Ticks now);

}  // namespace lento
