#pragma once

#include <algorithm>
#include <limits>
#include <optional>

#include <lento/agents/choices.hpp>
#include <lento/agents/vector.hpp>

namespace lento {

/// Farther out, a coordinate is rounded by over a hundred-millionth of the spacing. All of the Earth is nearer.
inline constexpr double most_spacings_from_origin = 1e8;

/// At speed the steering stays this part of half the spacing farther from a wall, so that the check seldom binds.
inline constexpr double wall_margin = 0.04;

/// How far positions are heard.
enum class Hearing : std::uint8_t {
  sure,         ///< As far as the spacing needs, and also those of agents that have crashed.
  while_alive,  ///< As far as the spacing needs.
  everywhere,
  unknown,  ///< Perhaps no farther than the range.
};

/// It bounds the work of a step, which goes through all commands that are on their way.
inline constexpr int longest_delay_steps = 1000;

/// What a robot's base can do, in seconds and radians.
struct BaseLimits {
  Base base = Base::holonomic;
  double max_speed = 0;
  double max_turn_rate = 0;
  bool reverses = true;
  std::optional<double> facing{};
};

/// What one agent can do. Its unit of time is the step.
struct Abilities {
  double max_speed = 0;
  double max_acceleration = std::numeric_limits<double>::infinity();
  int delay_steps = 0;
  double pose_error = 0;
  double max_turn = 0;        ///< In radians.
  double rest_radius = 0;     ///< The agent rests while it is this near to its place.
  int most_pose_steps = 0;    ///< How old a pose can be, beyond the delay.
  double repeats = 1;         ///< A step has to be safe even if it is repeated this often, as a robot's command is.
  double settling_steps = 3;  ///< The time constant in which it closes a last small gap, without a delay.
  double steps_in_second = 20;
  bool has_wheels = false;  ///< It is a differential drive, and moves only along its heading.
  bool reverses = true;
  std::optional<double> facing{};  ///< Its heading at rest, from the formation's turn.

  /// `step` is in seconds.
  [[nodiscard]] static Abilities of(const Body& body, double max_speed, double step);
  void add(const BaseLimits& base, double step);
  /// How far its claim can reach from where it is.
  [[nodiscard]] double longest_claim() const;
};

/// What limits an agent that moves. A zero turns that limit off. All but `own` are the same for all agents.
struct MotionLimits {
  double range = 0;
  double max_step = 0;  ///< The farthest that any agent moves in a step.
  double spacing = 0;
  Ticks step_ticks = 1;
  /// The newest position of a neighbor that runs is never older than this.
  Ticks blind_ticks = 0;
  Hearing radio = Hearing::unknown;
  std::uint32_t most_neighbors = 0;  ///< Bounds the sources by range, and the agents that are kept clear of.
  bool has_bodies = false;
  double longest_claim = 0;
  Abilities own{};
  double height_scale = 1;  ///< The spacing over the vertical one.
  /// Where each agent has its own clock: a message that seems older than this is not moved on by its age.
  Ticks oldest_ticks = std::numeric_limits<Ticks>::max();
  /// Where all start at time 0, and speak in every step until they know one another: how long that takes.
  std::optional<Ticks> opening_ticks{};

  /// Takes a way to the space in which the spacing is a ball.
  [[nodiscard]] Point squeezed(const Point& way) const { return {way.x(), way.y(), height_scale * way.z()}; }
  [[nodiscard]] Point unsqueezed(const Point& way) const { return {way.x(), way.y(), way.z() / height_scale}; }
  [[nodiscard]] bool has_positions() const { return range > 0 || spacing > 0 || has_bodies; }
  [[nodiscard]] double steps_in(Ticks time) const {
    return static_cast<double>(time) / static_cast<double>(step_ticks);
  }
  [[nodiscard]] double distance_in(Ticks time) const { return max_step * steps_in(time); }
  /// Whoever is farther off can come to no harm before it is heard again.
  [[nodiscard]] double safe_distance() const {
    return (spacing + 2 * (distance_in(blind_ticks + 2 * step_ticks) + longest_claim)) / height_scale;
  }
  /// Whoever is nearer may soon have to be made way for.
  [[nodiscard]] double near_distance() const {
    constexpr double spacings_to_make_way = 4;
    return std::max(safe_distance(), (spacings_to_make_way * spacing + 2 * longest_claim) / height_scale);
  }
  /// Positions count from this far. A neighbor that falls silent well inside it is taken to have stopped.
  [[nodiscard]] double hearing() const {
    constexpr double spacings_to_remember = 6;
    if (radio == Hearing::everywhere) return std::numeric_limits<double>::infinity();
    if (radio == Hearing::sure) return near_distance();
    // Both may move after the last message, and the silence must not pass for leaving.
    return std::max({range, spacings_to_remember * spacing, near_distance()}) +
           3 * distance_in(blind_ticks + 2 * step_ticks);
  }
  /// A message from farther off counts for nothing, unless it comes over a fixed link.
  [[nodiscard]] double earshot() const { return std::max(range, spacing > 0 ? hearing() : 0); }
};

}  // namespace lento
