#pragma once

#include <map>
#include <mutex>

#include "runtime/actors/agent/inbox.hpp"

namespace lento {

/// Gathers what the agents of one process do into blocks, and sends each to the process once it is whole. Grants bound
/// how many are open.
class LogQueue {
 public:
  /// One agent's way into the queue. It can only write, and only its own part.
  class Address {
   public:
    Address(LogQueue& queue, std::uint32_t index) : queue_(&queue), index_(index) {}

    /// For every step in turn.
    void write(Step step, Host& host, std::span<const Observation> observations, caf::execution_unit* sender);
    void fail(Failure failure) const { caf::anon_send(queue_->process_, std::move(failure)); }

   private:
    LogQueue* queue_;
    double* next_ = nullptr;
    std::uint32_t index_;
    std::uint32_t steps_left_ = 0;  ///< In its block.
  };

  LogQueue(const RunSettings& settings, std::size_t agents, ProcessHandle process)
      : settings_(settings), agents_(agents), process_(std::move(process)) {}

 private:
  struct OpenBlock : LogBlock {
    std::size_t writers_done = 0;
  };

  const RunSettings& settings_;
  std::size_t agents_;
  ProcessHandle process_;
  std::mutex mutex_;
  std::map<Step, OpenBlock> blocks_;
};

}  // namespace lento
