#pragma once

#include <cstdint>

#include <lento/runtime/network/input_error.hpp>

namespace lento {

/// Throws InputError if actors for a network of this size cannot fit in the memory that this process may use.
/// `messages_per_link` is how many a link holds back on average.
void require_memory_for_run(const Place& place, std::uint64_t agents, std::uint64_t links,
                            double messages_per_link = 0);

}  // namespace lento
