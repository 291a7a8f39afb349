#pragma once

#include <chrono>
#include <functional>
#include <string>

#include <lento/agents/own_code.hpp>
#include <lento/runtime/actors/cluster/credentials.hpp>

namespace lento {

struct WorkerOptions {
  std::string join{};  ///< The supervisor's HOST:PORT.
  std::string
      listen{};  ///< HOST:PORT for other workers. By default a free port, on the address that reaches the supervisor.
  std::string name{};  ///< For messages. By default the host's name and the process id.
  Credentials credentials{};
  unsigned threads = 0;                 ///< 0 for one a core.
  std::chrono::seconds patience{600};   ///< How long to wait for the supervisor to appear.
  std::function<bool()> interrupted{};  ///< Polled; true ends the worker.
  std::function<void(const std::string&)> on_notice{};
  OwnCode own{};  ///< For a run that has a rule or a law of its own. Without it, this worker is refused.
};

/// Hosts a part of somebody's run until it ends. Throws InputError, or RunError if it is turned away, the run
/// fails or the supervisor is lost.
void run_worker(const WorkerOptions& options);

}  // namespace lento
