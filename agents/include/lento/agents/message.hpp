#pragma once

#include <cstdint>
#include <limits>

#include <lento/agents/choices.hpp>
#include <lento/agents/vector.hpp>

namespace lento {

inline constexpr Ticks never = std::numeric_limits<Ticks>::min();

/// Names an agent to its listeners.
using SenderId = std::uint64_t;

enum class Reach : std::uint8_t {
  waiting,  ///< No word from a leader yet in this epoch.
  reached,
  lost,
};

/// The newest word from a leader. Leaders stamp it with their clock, and it drops by one at each link. So it is
/// strictly greater at the source that an agent has it from, and following it upward can never loop.
struct Pulse {
  Ticks time = never;
  Reach reach = Reach::waiting;
};

/// What an agent tells its listeners besides its state.
struct Header {
  Ticks sent_at = never;  ///< Orders the messages of one sender.
  double lead = 0;        ///< Named for what it is under Selection::probe. See `value`.
  double speed = 0;       ///< |Δx_i| of the last step, or 0 where that is rounding noise.
  Pulse contact{};        ///< Carried over all links: is the sender connected to a leader?
  /// Carried over selected links only. `reached` is the guard's "I have pruned".
  [[no_unique_address]] Pulse support{};
  Epoch epoch = 0;  ///< Fits in the padding of `support`.

  /// The one number that a rule sends: the lead s_i, the lag T_i, or Me::value.
  [[nodiscard]] double value() const { return lead; }
};

/// Each message replaces the one before, so any of them may be lost, late or repeated.
struct Message {
  Header header;
  Vector state;       ///< The sender's state less its offset.
  Vector position{};  ///< The state itself, among agents with a range or a spacing. Otherwise empty.
};

}  // namespace lento
