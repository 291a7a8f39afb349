#pragma once

#include <atomic>
#include <functional>
#include <future>

#include "runtime/engine/recorder.hpp"
#include <lento/runtime/actors/run.hpp>

namespace lento {

/// The supervisor's books. It has them to itself until `ended` is set; the host program may read only the atomics
/// and the plan.
struct Session {
  struct Ending {
    Status status = Status::failed;
    std::string failure;
  };

  Session(Plan made, const RunOptions& options, Seat seats)
      : plan(std::move(made)),
        seating(plan.graph(), seats),
        schedule(plan),
        recorder(plan, schedule, seating, options.out, options.observer),
        hosts_agents(options.workers == 0),
        on_notice(options.on_notice) {}

  const Plan plan;
  Seating seating;
  Schedule schedule;
  Recorder recorder;
  bool hosts_agents;  ///< Whether seat 0 is this process.
  std::function<void(const std::string&)> on_notice;
  std::atomic<Step> recorded = 0;
  std::atomic<bool> started = false;
  std::promise<Ending> ended;
};

}  // namespace lento
