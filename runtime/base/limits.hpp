#pragma once

#include <cstddef>

/// Input past these is refused before anything is allocated for it. docs/networks.md lists them.
namespace lento::limits {

inline constexpr std::size_t agents = 10'000'000;
inline constexpr std::size_t links = 100'000'000;
inline constexpr std::size_t network_file_bytes = std::size_t{4} << 30U;
inline constexpr std::size_t scenario_file_bytes = std::size_t{64} << 20U;
inline constexpr std::size_t name_bytes = 1000;
inline constexpr std::size_t columns = 100'000;
inline constexpr std::size_t nesting = 64;
inline constexpr std::size_t map_cells = 100'000'000;
/// Values that aliases may add to a scenario.
inline constexpr std::size_t aliased_values = 1'000'000;
/// Of any number, so that no product or sum of them overflows.
inline constexpr double magnitude = 1e100;

}  // namespace lento::limits
