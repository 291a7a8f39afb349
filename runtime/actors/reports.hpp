#pragma once

#include <limits>

#include "runtime/actors/orders.hpp"

/// What the agents and crews tell the supervisor, and one another.
namespace lento {

/// Raise it whenever a message between processes changes.
inline constexpr std::uint32_t protocol_version = 1;

struct WorkerOptions;
void run_worker_speaking(std::uint32_t protocol, const WorkerOptions& options);

struct Observation {
  enum class Kind : std::uint8_t {
    // Of a link:
    kept,
    dropped,
    silent,
    heard,
    tempo,
    // Of an agent:
    cut_off,
    rejoined,
    measuring,
    no_evidence,
    stopped,
    held_back,
    late,
    overrun,
  };

  std::uint32_t subject = 0;  ///< A link's or an agent's id.
  std::uint8_t step_in_block = 0;
  Kind kind = Kind::kept;
  double value = 0;  ///< A tempo, or seconds of lateness.
};

/// One block of steps of one crew.
struct Report {
  Seat seat = 0;
  Step first_step = 0;
  std::vector<double> states{};  ///< After each step: by agent, then step, then axis.
  std::vector<Observation> observations{};
};

/// A worker asks for a seat. Its form must never change, since it carries the version.
struct Join {
  std::uint32_t protocol = protocol_version;
  std::string name;
  Endpoint endpoint;
};

struct Ready {
  Seat seat = 0;
};

struct Failure {
  static constexpr AgentId nobody = std::numeric_limits<AgentId>::max();

  std::string what;
  AgentId agent = nobody;
};

struct PeerLost {
  Seat seat = 0;
};

/// Comes with the handle of the crew in that seat.
struct Greeting {
  Seat seat = 0;
};

/// Agents' messages on their way to another process.
struct Batch {
  std::string bytes;
};

}  // namespace lento
