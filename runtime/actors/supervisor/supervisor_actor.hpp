#pragma once

#include <atomic>
#include <future>

#include "runtime/actors/interfaces.hpp"
#include <lento/runtime/actors/run.hpp>

namespace lento {

/// What the supervisor's actor works on. Until `ended` is set, the host program may read only the atomics and the plan.
struct RunState {
  RunState(Plan made, const RunOptions& options, ProcessId processes)
      : plan(std::move(made)),
        pacer(plan, {.folder = options.out,
                     .observer = options.observer,
                     .processes = processes,
                     .sync = options.is_scratch ? Sync::skip : Sync::wait}),
        hosts_agents(options.workers == 0),
        on_notice(options.on_notice) {}

  const Plan plan;
  Pacer pacer;
  bool hosts_agents;  ///< Whether process 0 is this one.
  std::function<void(const std::string&)> on_notice;
  std::atomic<Step> recorded = 0;
  std::atomic<bool> started = false;
  std::atomic<bool> hurried = false;
  std::promise<Halt> ended;
};

/// The actor that admits the processes, and carries blocks and grants between them and the Pacer.
/// However it ends, it dismisses them and sets `run.ended`.
/// It is not detached: CAF never finishes shutting down around a detached actor that was published.
[[nodiscard]] SupervisorHandle spawn_supervisor(caf::actor_system& system, RunState& run);

}  // namespace lento
