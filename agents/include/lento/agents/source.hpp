#pragma once

#include <cmath>
#include <span>

#include <lento/agents/message.hpp>

namespace lento {

namespace detail {

/// A link as Agent::tell_changes last left it.
struct ToldLink {
  bool exists = true;
  bool kept = true;
  bool silent = false;
};

/// A link that a schedule has off is not silent, since it will be back. One that is over never will.
enum class Switching : std::uint8_t { on, off, over };

}  // namespace detail

enum class LinkChange : std::uint8_t { kept, dropped, silent, heard, gone };

/// What an agent knows about one link that it listens on.
struct Source {
  double weight = 1;  ///< w_ij. A negative weight follows the opposite of the source's state.
  Header last;        ///< The newest header, reduced to what holds in the listener's epoch.
  Ticks heard_at = never;
  double previous_tempo = 0;
  bool heard = false;   ///< At least once.
  bool fresh = false;   ///< Since the last step.
  bool silent = false;  ///< Past the timeout.
  bool chosen = true;   ///< By `tempo` or `eigenvector`; the guard decides when that takes effect.
  bool kept = true;
  SenderId id = 0;
  detail::ToldLink told{};
  detail::Switching switching = detail::Switching::on;
  std::uint32_t column = 0;  ///< Where the agent keeps this source's state. Unlike the slot, it never moves.

  [[nodiscard]] double strength() const { return std::abs(weight); }

  /// Silent, or cut off from the leaders itself: its state must not be followed.
  [[nodiscard]] bool lost() const { return silent || last.contact.reach == Reach::lost; }

  [[nodiscard]] bool followed() const { return kept && heard && !lost(); }
};

using Sources = std::span<Source>;

inline void keep_all(Sources sources) {
  for (Source& source : sources) source.kept = true;
}

}  // namespace lento
