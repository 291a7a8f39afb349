#pragma once

#include "runtime/actors/supervisor/pacer.hpp"
#include "runtime/engine/host.hpp"

/// What the supervisor and the processes tell one another, besides a Grant and a LogBlock.
namespace lento {

/// Raise it whenever one of them changes.
inline constexpr std::uint32_t protocol_version = 7;

struct WorkerOptions;
void run_worker_speaking(std::uint32_t protocol, const WorkerOptions& options);

struct Endpoint {
  std::string host;
  std::uint16_t port = 0;
};

/// A worker asks to take part. Neither this nor Dismissal may ever change, since they tell of a wrong version.
struct Join {
  std::uint32_t protocol = protocol_version;
  std::string name;
  Endpoint endpoint;
};

/// Ends a process's part.
struct Dismissal {
  std::string failure;  ///< Empty if the run went well.
};

struct Peer {
  ProcessId process = 0;
  Endpoint endpoint;
};

struct ProcessSetup {
  RunSettings settings;
  ProcessId process = 0;
  ProcessId processes = 1;
  Step first_step = 0;  ///< Later than 0 for a worker that rejoins a live run.
  std::vector<AgentSetup> agents{};
  std::vector<std::vector<Location>> listeners{};  ///< Of each of them.
  std::vector<Peer> peers{};                       ///< The workers that joined before: a newcomer connects to them.
};

struct Ready {};

struct Failure {
  std::string what;
  AgentId agent = nobody;
  Step step = 0;  ///< In which that agent failed.
};

struct PeerLost {
  ProcessId process = 0;
};

/// Comes with that process's handle.
struct Greeting {
  ProcessId process = 0;
};

/// Letters on their way to another process.
struct Batch {
  std::string bytes;
};

/// A part of the bytes of a message that grows with the network.
template <class Whole>
struct Piece {
  std::string bytes;
  bool is_last = false;
};

}  // namespace lento
