#pragma once

#include <array>
#include <cstdint>

#include <lento/runtime/network/choice.hpp>
#include <lento/runtime/network/network.hpp>

namespace lento {

enum class Shape : std::uint8_t {
  random,     ///< Each agent listens to `degree` others (default 4), one of them along a cycle through all.
  ring,       ///< Each listens to its `degree` nearest (default 1, a directed ring; 2 is a two-way ring).
  path,       ///< Two-way.
  grid,       ///< Two-way and as square as the count allows.
  geometric,  ///< Points in a square, linked both ways within a range that gives about `degree` neighbors (default 8).
};

template <>
struct Choices<Shape> {
  static constexpr std::array names{"random", "ring", "path", "grid", "geometric"};
};

struct Generator {
  Shape kind = Shape::random;
  std::uint64_t agents = 0;
  std::uint64_t degree = 0;  ///< 0 for the kind's default.
};

/// About how many links `generate` makes. Throws InputError for a request that cannot be met.
[[nodiscard]] std::size_t expected_links(const Generator& generator, const Place& place = {});

/// A strongly connected network with unit weights and agents named from 1.
[[nodiscard]] Network generate(const Generator& generator, std::uint64_t seed = 1);

}  // namespace lento
