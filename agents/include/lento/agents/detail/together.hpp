#pragma once

#include <array>
#include <cmath>
#include <compare>
#include <cstdint>

#include <Eigen/Core>

#include <lento/agents/choices.hpp>

/// What bodies tell one another so that nobody is left behind.
namespace lento::detail {

/// What flows back to the leaders, and what they share.
struct RearReport {
  static constexpr std::uint16_t unreached = std::numeric_limits<std::uint16_t>::max();

  /// When the path would have had to start to be where it is without waiting, in ticks. It only grows.
  double path_start = -HUGE_VAL;
  float behind = 0;                ///< How far the sender, or anyone farther from the leaders, is from its place.
  std::uint16_t hops = unreached;  ///< From the nearest leader.
};

/// Who goes first where there is no room for two. The lesser is the better.
struct Rank {
  static constexpr Ticks none = std::numeric_limits<Ticks>::max();

  Ticks since = none;  ///< When the asker asked for way.
  std::uint64_t asker = 0;
  bool gives_way = false;     ///< The holder has it only in order to make way for the asker.
  std::uint16_t removes = 0;  ///< How often it has been passed on.

  auto operator<=>(const Rank&) const = default;
};

/// A body asks the others to clear its lane.
struct Request {
  Rank rank{};
  /// The next points of its way, as x and y from where it is.
  std::array<std::array<float, 2>, 4> lane{};

  [[nodiscard]] bool is_made() const { return rank.since != Rank::none; }
};

}  // namespace lento::detail
