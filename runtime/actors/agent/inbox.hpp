#pragma once

#include <atomic>
#include <thread>
#include <vector>

#include "runtime/engine/envelope.hpp"
#include <lento/runtime/scenario/plan.hpp>

namespace lento {

/// One source's word for one round.
struct Letter {
  Envelope envelope;        ///< Empty if the source skipped the step or is down.
  std::uint32_t round = 0;  ///< Wraps around; only a few are ever in flight.
  std::uint32_t slot = 0;
};

/// The letters that wait for one agent. Its actor is woken once a round rather than once a link.
class Inbox {
 public:
  /// From any thread. Returns true to the one caller that completes the awaited round, who must wake the agent.
  [[nodiscard]] bool post(Letter letter);

  /// Moves a round's letters to `taken` if all `sources` have posted. Otherwise that round is awaited.
  [[nodiscard]] bool take_round(Step round, std::size_t sources, std::vector<Letter>& taken);

  void take_all(std::vector<Letter>& taken);

 private:
  /// Held for a few instructions at a time. A mutex would be as large as the rest of the inbox.
  class SpinLock {
   public:
    void lock() {
      while (held_.exchange(true, std::memory_order_acquire)) std::this_thread::yield();
    }
    void unlock() { held_.store(false, std::memory_order_release); }

   private:
    std::atomic<bool> held_ = false;
  };

  std::vector<Letter> letters_;
  std::uint32_t awaited_round_ = 0;
  std::uint32_t missing_ = 0;  ///< Of the awaited round; 0 if none is awaited.
  SpinLock lock_;
};

}  // namespace lento
