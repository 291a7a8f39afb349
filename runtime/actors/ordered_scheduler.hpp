#pragma once

#include <caf/actor_system_config.hpp>

namespace lento {

/// Has CAF run the ready actors in passes, each in order of address, instead of first come, first served.
///
/// A large network does not fit in the cache, and waking its actors in random order spends most of the time waiting
/// for memory. A pass reads memory front to back, and threads take its actors in runs, so they rarely meet at the
/// lock. Actors wait for those before them in a run, so a live run's supervisor, which writes files, gets CAF's own
/// scheduler.
void use_ordered_scheduler(caf::actor_system_config& config);

}  // namespace lento
