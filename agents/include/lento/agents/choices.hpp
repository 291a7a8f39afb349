#pragma once

#include <array>
#include <cstdint>
#include <limits>

namespace lento {

enum class Dynamics : std::uint8_t { discrete, continuous };

enum class Selection : std::uint8_t {
  none,         ///< Keep every link.
  eigenvector,  ///< Keep the links that the host computed centrally.
  tempo,        ///< Algorithm 1 on the observed states.
  probe,        ///< Algorithm 1 on the lead.
  lag,          ///< The links that give every agent its least lag. Lento's own.
  own,          ///< An OwnRule, under the guard.
};
inline constexpr std::array selection_names{"none", "eigenvector", "tempo", "probe", "lag", "own"};

/// A point or span of time in a unit of the host's choice. The agents of a network share the unit and, roughly, the
/// origin.
using Ticks = std::int64_t;

/// Counts leader switches. Selection starts afresh in each epoch.
using Epoch = std::uint32_t;

/// Whether enough epochs are left after one that is heard. An agent that took up the greatest could never lead again.
[[nodiscard]] inline bool leaves_epochs(Epoch own, Epoch heard) {
  constexpr Epoch spared_divisor = 16;  // Robots count epochs by the seconds since 1970, which this allows until 2097.
  constexpr Epoch greatest = std::numeric_limits<Epoch>::max();
  return heard <= own || greatest - heard > (greatest - own) / spared_divisor;
}

/// The settings that all agents of a network share.
struct AgentSettings {
  Dynamics dynamics = Dynamics::discrete;
  Selection selection = Selection::probe;
  bool tree = false;       ///< Algorithm 2: a follower keeps one source, a leader none.
  double step = 0.01;      ///< h, continuous only. h (d_i + δ_i) < 1 is required.
  double self_weight = 1;  ///< w_ii, discrete only.
  double epsilon = 1e-9;   ///< `tempo` stops once |g_ij(k) − g_ij(k − 1)| < epsilon for every source.
  /// A source that is not heard for longer than this is silent. 0 means rounds: the host promises to hand in one
  /// message from every source before every step.
  Ticks timeout = 0;
  /// Sources come by Agent::admit, and go once they are silent. Such an agent holds still until a leader reaches it.
  bool sources_change = false;

  [[nodiscard]] bool in_rounds() const { return timeout == 0 && !sources_change; }
};

/// What an agent with mass can do, in seconds. For a robot it declares what the base does at worst.
struct Body {
  double max_acceleration = std::numeric_limits<double>::infinity();
  double delay = 0;       ///< From taking a pose until a command has its effect, lag included.
  double pose_error = 0;  ///< The most that a pose is off.
  double sight = 0;       ///< In a run: how far it sees obstacles that are not mapped.

  bool operator==(const Body&) const = default;
};

/// A differential base drives along its heading and turns. A holonomic one moves any way.
enum class Base : std::uint8_t { differential, holonomic };

/// How agents with a plant use what they hear.
enum class Coupling : std::uint8_t {
  estimate,  ///< The law runs on an estimate of the input, and the plant tracks that.
  direct,    ///< The textbook's: the plant's control is the gain times the law's pull.
};

using Rules = AgentSettings;

}  // namespace lento
