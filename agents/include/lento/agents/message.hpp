#pragma once

#include <cstdint>
#include <limits>
#include <optional>

#include <lento/agents/choices.hpp>
#include <lento/agents/detail/together.hpp>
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

/// All that a body may still cover if it brakes now: whatever is within `radius` of the line from `from` to `to`. The
/// rest tells how fast that can grow. Its unit of time is the step.
struct Claim {
  Point from = Point::Zero();  ///< Where the body is.
  Point to = Point::Zero();    ///< Where it would stop.
  double radius = 0;
  Point velocity = Point::Zero();
  double max_speed = 0;
  double max_acceleration = std::numeric_limits<double>::infinity();
};

/// What an agent with a body sends besides. A simulation sends it for one that has crashed, too.
struct BodyPart {
  Claim claim{};
  Point rate = Point::Zero();  ///< How far its estimate moves in a step.
  bool is_down = false;        ///< Only the claim counts.
  double room = 0;             ///< How much farther off it asks the others to stay, since they hold it up.
  double turn = 0;             ///< Its estimate of the formation's turn, in radians counterclockwise.
  double turn_rate = 0;
  float period = 0;                ///< The sender's, in seconds. 0 if it tells neither this nor the next.
  float spacing = 0;               ///< The sender's, or 0 if it keeps none.
  Point way_left = Point::Zero();  ///< From its estimate to where the path ends.
  double turn_left = 0;
  detail::RearReport rear{};
  detail::Request request{};
};

/// Who is to get a message.
enum class Recipients : std::uint8_t {
  none,        ///< It holds no news.
  interested,  ///< Those that keep the sender as a source, and those that could come near it.
  all,
};

/// Each message replaces the one before, so any of them may be lost, late or repeated.
struct Message {
  Header header;
  Vector state;  ///< The sender's state less its offset.
  Vector
      position{};  ///< The state itself, among agents with a range or a spacing, or a body's position. Otherwise empty.
  std::optional<BodyPart> body{};
};

}  // namespace lento
