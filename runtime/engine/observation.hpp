#pragma once

#include <limits>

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
    late,
    overrun,
    // Its stage under Selection::tempo:
    measuring,
    no_evidence,
    stopped,
    held_back,
  };

  AgentId agent = 0;
  AgentId source = nobody;
  Kind kind = Kind::kept;
  std::uint8_t step_in_block = 0;
  double value = 0;  ///< A tempo, or seconds of lateness.
};

/// What the agents of one process did in one block of steps.
struct LogBlock {
  Step first_step = 0;
  std::vector<double> states{};  ///< After each step: by agent, then step, then axis.
  std::vector<Observation> observations{};
};

}  // namespace lento
