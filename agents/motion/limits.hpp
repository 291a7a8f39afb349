#pragma once

#include <algorithm>
#include <limits>

#include <lento/agents/choices.hpp>

namespace lento {

/// How far positions are heard.
enum class Hearing : std::uint8_t {
  without_crashes,  ///< As far as it takes, where nobody crashes.
  with_crashes,
  everywhere,
  unknown,  ///< Perhaps no farther than the range.
};

/// What limits an agent that moves. A zero turns that limit off.
struct MotionLimits {
  double range = 0;
  double max_step = 0;  ///< The farthest that any agent moves in a step.
  double spacing = 0;
  Ticks step_ticks = 1;
  /// The newest position of a neighbor that runs is never older than this.
  Ticks blind_ticks = 0;
  Hearing radio = Hearing::unknown;
  std::uint32_t most_neighbors = 0;  ///< Of sources that come and go, and of those that it keeps clear of.
  double steps_ahead = 1;  ///< A step has to be safe even if it is repeated this often, as a robot's command is.

  [[nodiscard]] bool has_positions() const { return range > 0 || spacing > 0; }
  [[nodiscard]] double distance_in(Ticks time) const {
    return max_step * static_cast<double>(time) / static_cast<double>(step_ticks);
  }
  /// Whoever is farther off can come to no harm before it is heard again.
  [[nodiscard]] double safe_distance() const { return spacing + 2 * distance_in(blind_ticks + 2 * step_ticks); }
  /// Whoever is this near to an agent that crashes goes on knowing where it stands.
  [[nodiscard]] double witness_distance() const {
    constexpr double spacings = 6;
    return std::max({range, spacings * spacing, safe_distance()});
  }
  /// Positions count from this far. A neighbor that falls silent well inside it is taken to have stopped.
  [[nodiscard]] double hearing() const {
    if (radio == Hearing::everywhere) return std::numeric_limits<double>::infinity();
    if (radio == Hearing::without_crashes) return safe_distance();
    // Both may move after the last message, and the silence must not pass for leaving.
    return witness_distance() + 3 * distance_in(blind_ticks + 2 * step_ticks);
  }
  /// A message from farther off counts for nothing, unless it comes over a fixed link.
  [[nodiscard]] double earshot() const { return std::max(range, spacing > 0 ? hearing() : 0); }
};

}  // namespace lento
