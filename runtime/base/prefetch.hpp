#pragma once

#include <cstddef>

namespace lento {

inline constexpr std::size_t cache_line_bytes = 64;

/// Asks for memory that is needed soon, so that the waits for its cache lines overlap. Any address is harmless.
inline void prefetch(const void* object, std::size_t bytes) {
  for (std::size_t offset = 0; object != nullptr && offset < bytes; offset += cache_line_bytes) {
    __builtin_prefetch(static_cast<const char*>(object) + offset);
    asm volatile("");  // Or GCC finds that a function which only prefetches does nothing, and drops its calls.
  }
}

}  // namespace lento
