#pragma once

#include <cstdint>

#include <lento/runtime/network/input_error.hpp>

namespace lento {

struct Plan;

/// What the memory of a run depends on.
struct RunSize {
  std::uint64_t agents = 0;
  std::uint64_t links = 0;
  int axes = 1;
  double held_messages_per_link = 0;  ///< By the radio's delay, on average.
  bool leaders_disagree = false;

  [[nodiscard]] double bytes() const;
};

[[nodiscard]] RunSize size_of(const Plan& plan);

/// Throws InputError if that cannot fit in the memory that this process may use.
void require_memory_for_run(const Place& place, const RunSize& size);

}  // namespace lento
