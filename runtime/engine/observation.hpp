#pragma once

#include <limits>
#include <tuple>

#include <lento/agents/source.hpp>
#include <lento/runtime/scenario/plan.hpp>

namespace lento {

inline constexpr AgentId nobody = std::numeric_limits<AgentId>::max();

/// What a host tells the log about its agent, besides the state.
struct Observation {
  enum class Kind : std::uint8_t {
    // Of the link from `source`:
    kept,
    dropped,
    silent,
    heard,
    tempo,
    gone,  ///< Out of range. The next `kept` or `dropped` tells that it is back.
    // Of the agent:
    cut_off,
    rejoined,
    jammed,
    freed,
    blocked,
    unblocked,
    waited,
    late,
    overrun,
    // Its stage under Selection::tempo. The guard also holds back a rule of one's own:
    measuring,
    no_evidence,
    stopped,
    held_back,
  };

  AgentId agent = 0;
  AgentId source = nobody;
  Kind kind = Kind::kept;
  std::uint8_t step_in_block = 0;
  double value = 0;  ///< A tempo, the steps that a path has waited, or seconds of lateness.

  /// An order that does not depend on which thread or process saw what first.
  bool operator<(const Observation& other) const {
    return std::tie(step_in_block, agent, source, kind) <
           std::tie(other.step_in_block, other.agent, other.source, other.kind);
  }
};

[[nodiscard]] inline Observation::Kind kind_of(LinkChange change) {
  using enum Observation::Kind;
  constexpr std::array kinds{kept, dropped, silent, heard, gone};
  return kinds.at(static_cast<std::size_t>(change));
}

}  // namespace lento
