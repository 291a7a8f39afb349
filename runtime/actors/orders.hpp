#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include <lento/runtime/scenario/plan.hpp>

/// What the supervisor tells the agents. A crew is the agents of one process; its seat is its number in the run.
namespace lento {

using Seat = std::uint32_t;

struct RunSettings {
  Rules rules;
  Timing timing = Timing::rounds;
  Radio radio;
  std::uint64_t seed = 0;
  std::uint32_t dimension = 1;
  Step steps = 0;
  Step block_steps = 1;  ///< Agents report once a block.
  std::int64_t period_nanoseconds = 0;
};

/// Where an agent's messages go.
struct Listener {
  Seat seat = 0;
  std::uint32_t index = 0;  ///< In that crew.
  std::uint32_t slot = 0;   ///< Among that agent's sources.
};

struct AgentSetup {
  AgentId id = 0;
  LinkId first_link = 0;
  std::vector<double> weights;
  std::vector<Listener> listeners;
  Value state;
  Value offset;
  std::vector<PlannedEvent> events;  ///< Those that hit this agent or a link into it.
  bool records_tempo = false;
};

struct Endpoint {
  std::string host;
  std::uint16_t port = 0;
};

struct Peer {
  Seat seat = 0;
  Endpoint endpoint;
};

/// All that a crew needs.
struct Share {
  RunSettings settings;
  Seat seat = 0;
  Seat seats = 1;
  Step first_step = 0;  ///< Later than 0 for a worker that rejoins a live run.
  std::vector<AgentSetup> agents;
  std::vector<Peer> peers;  ///< The workers that joined before: a newcomer connects to them.
};

struct PhaseOrder {
  PlannedPhase phase;
  Epoch epoch = 0;
  Mask selected;             ///< By link, for Selection::eigenvector.
  Step prune_at = endless;   ///< For Selection::tempo.
  std::uint32_t serial = 0;  ///< From 1: tells an agent that the order is not the one that it follows.
};

/// The current phase and those to come, in order.
using Timetable = std::vector<PhaseOrder>;

/// Lets agents run up to a step. It is granted two blocks ahead of the log, so it bounds every queue without being a
/// barrier. The first one starts a crew.
struct Grant {
  Step until = 0;
  Timetable timetable;                   ///< Empty if unchanged.
  std::int64_t elapsed_nanoseconds = 0;  ///< On a live run's clock; negative before its start.
};

/// Ends a crew.
struct Dismissal {
  std::string complaint;  ///< Empty if the run went well.
};

}  // namespace lento
