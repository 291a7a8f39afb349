#pragma once

#include <atomic>
#include <thread>

#include "runtime/actors/interfaces.hpp"
#include "runtime/base/prefetch.hpp"

namespace lento {

/// Where letters for one agent can be sent, and nothing more. From any thread.
class Address {
 public:
  /// Runs on the thread of `sender`, an actor's context: no third actor stands between two agents of one process.
  virtual void post(Letter letter, caf::execution_unit* sender) = 0;

 protected:
  ~Address() = default;
};

/// Puts a message in CAF's mailbox, and the actor in the queue of the sender's thread.
void notify(const auto& actor, auto message, caf::execution_unit* sender) {
  actor->enqueue(caf::make_mailbox_element(nullptr, caf::make_message_id(), {}, std::move(message)), sender);
}

/// Held for a few instructions at a time. A mutex would be as large as the rest of an inbox.
class SpinLock {
 public:
  void lock() {
    while (held_.exchange(true, std::memory_order_acquire)) std::this_thread::yield();
  }
  void unlock() { held_.store(false, std::memory_order_release); }

 private:
  std::atomic<bool> held_ = false;
};

/// A Grant as agents get it. They share it, and none changes it.
struct SharedGrant : caf::ref_counted {
  SharedGrant(Step last, std::shared_ptr<const Timetable> orders, std::chrono::steady_clock::time_point start)
      : until(last), timetable(std::move(orders)), origin(start) {}

  Step until;
  std::shared_ptr<const Timetable> timetable;
  std::chrono::steady_clock::time_point origin;  ///< Of a live run's clock.
};
using GrantPointer = caf::intrusive_ptr<const SharedGrant>;

/// An Audience as an agent gets it, and those that follow it.
struct NextAudience {
  Step from_step = 0;  ///< The first whose result goes to them.
  std::uint32_t senders = 0;
  std::vector<Address*> listeners{};
  std::unique_ptr<NextAudience> next{};

  static void append(std::unique_ptr<NextAudience>& first, std::unique_ptr<NextAudience> more) {
    if (first) return append(first->next, std::move(more));
    first = std::move(more);
  }
};

/// An agent's mailbox for letters and grants. It schedules its actor's job once a round rather than once a link.
class alignas(cache_line_bytes) Inbox final : public Address {
 public:
  /// Before anything is posted. The job must last as long as this.
  void open(caf::resumable& job, std::size_t sources) {
    job_ = &job;
    letters_.reserve(sources);
  }

  void post(Letter letter, caf::execution_unit* sender) override;
  /// Before the grant that it belongs to.
  void post(std::unique_ptr<NextAudience> audience);
  void post(GrantPointer grant, caf::execution_unit* sender);

  /// Renews `grant` and adds to `audience`. Returns whether the grant covers `step`. Otherwise the next one schedules
  /// the job.
  [[nodiscard]] bool take_grant(Step step, GrantPointer& grant, std::unique_ptr<NextAudience>& audience);

  /// Moves a round's letters to `taken` if all `sources` have posted. Otherwise the last of them schedules the job.
  [[nodiscard]] bool take_round(Step round, std::size_t sources, std::vector<Letter>& taken);

  void take_all(std::vector<Letter>& taken);
  void schedule_job(caf::execution_unit* sender);

 private:
  caf::resumable* job_ = nullptr;
  std::vector<Letter> letters_;
  GrantPointer grant_;
  std::unique_ptr<NextAudience> audience_;
  std::uint32_t missing_ = 0;        ///< Of the awaited round; 0 if none is awaited.
  std::uint16_t awaited_round_ = 0;  ///< Only a few are ever in flight.
  bool awaits_grant_ = true;
  SpinLock lock_;
};

}  // namespace lento
