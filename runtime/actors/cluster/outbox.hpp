#pragma once

#include <functional>
#include <mutex>

#include "runtime/actors/agent/inbox.hpp"
#include "runtime/actors/reports.hpp"

namespace lento {

/// The letters for one other process. They travel in batches, which is thirty times as fast as one by one.
class Outbox {
 public:
  /// From any thread. Returns true to the caller that finds it empty, who must have it flushed.
  [[nodiscard]] bool post(std::uint32_t index, const Letter& letter);

  [[nodiscard]] Batch take();

 private:
  std::mutex mutex_;
  Batch batch_;
};

/// Calls `visit(index, letter)` for each letter. Throws RunError if the batch is damaged.
void open_batch(const Batch& batch, const std::function<void(std::uint32_t, Letter)>& visit);

}  // namespace lento
