#pragma once

#include <functional>
#include <map>
#include <mutex>

#include "runtime/actors/agent/inbox.hpp"

namespace lento {

/// The letters for one other process. They travel in batches, which is thirty times as fast as one by one.
class Outbox {
 public:
  /// `process` is this one, which is sent a Flush when a letter finds the outbox empty.
  explicit Outbox(ProcessHandle process) : process_(std::move(process)) {}

  /// Of the agent with that index over there. It lasts as long as the outbox.
  [[nodiscard]] Address& address(std::uint32_t index) {
    return remotes_.try_emplace(index, *this, index).first->second;
  }
  [[nodiscard]] Batch take();

 private:
  struct Remote final : Address {
    Remote(Outbox& own, std::uint32_t there) : outbox(own), index(there) {}
    void post(Letter letter, caf::execution_unit* sender) override;

    Outbox& outbox;
    std::uint32_t index;
  };

  ProcessHandle process_;
  std::map<std::uint32_t, Remote> remotes_;
  std::mutex mutex_;
  Batch batch_;
};

/// Calls `visit(index, letter)` for each letter. Throws RunError if the batch is damaged.
void open_batch(const Batch& batch, const std::function<void(std::uint32_t, Letter)>& visit);

}  // namespace lento
