#pragma once

#include <algorithm>

#include <lento/agents/choices.hpp>

namespace lento {

/// What limits an agent that moves. A zero turns that limit off.
struct MotionLimits {
  double range = 0;
  double max_step = 0;  ///< The farthest that any agent moves in a step.
  double spacing = 0;
  Ticks step_ticks = 1;
  /// The newest position of a neighbor that runs is never older than this.
  Ticks blind_ticks = 0;
  /// Positions are heard from this far. A neighbor that falls silent well inside it is taken to have stopped.
  double hearing = 0;
  std::uint32_t most_neighbors = 0;  ///< Of sources that come and go, and of those that it keeps clear of.
  double steps_ahead = 1;  ///< A step has to be safe even if it is repeated this often, as a robot's command is.
  /// The radio may reach no farther than the range, or than the farthest that it has been seen to.
  bool is_reach_unknown = false;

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
  /// The `hearing` that this takes: both may move after the last message, and the silence must not pass for leaving.
  [[nodiscard]] double hearing_with_crashes() const {
    return witness_distance() + 3 * distance_in(blind_ticks + 2 * step_ticks);
  }
};

}  // namespace lento
