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

/// A Grant as agents get it. They share it, and none changes it.
struct Permit : caf::ref_counted {
  Permit(Step last, std::shared_ptr<const Timetable> orders, std::chrono::steady_clock::time_point start)
      : until(last), timetable(std::move(orders)), origin(start) {}

  Step until;
  std::shared_ptr<const Timetable> timetable;
  std::chrono::steady_clock::time_point origin;  ///< Of a live run's clock.
};
using PermitPointer = caf::intrusive_ptr<const Permit>;

/// An Audience as an agent gets it, and those that follow it.
struct Addressees {
  Step from_step = 0;  ///< The first whose result goes to them.
  std::uint32_t senders = 0;
  std::vector<Address*> listeners{};
  std::unique_ptr<Addressees> next{};

  static void append(std::unique_ptr<Addressees>& first, std::unique_ptr<Addressees> more) {
    if (first) return append(first->next, std::move(more));
    first = std::move(more);
  }
};

/// What waits for one agent. Its actor is woken once a round rather than once a link.
class alignas(cache_line_bytes) Inbox final : public Address {
 public:
  /// Before anything is posted.
  void set_owner(AgentHandle owner) { owner_ = std::move(owner); }
  [[nodiscard]] const AgentHandle& owner() const { return owner_; }

  void post(Letter letter, caf::execution_unit* sender) override;
  /// Before the permit that they belong to.
  void post(std::unique_ptr<Addressees> addressees);
  void post(PermitPointer permit, caf::execution_unit* sender);

  /// Renews `permit` and adds to `addressees`. Returns whether the permit covers `step`. Otherwise the next one wakes
  /// the owner.
  [[nodiscard]] bool take_permit(Step step, PermitPointer& permit, std::unique_ptr<Addressees>& addressees);

  /// Moves a round's letters to `taken` if all `sources` have posted. Otherwise the last of them wakes the owner.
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

  AgentHandle owner_;
  std::vector<Letter> letters_;
  PermitPointer permit_;
  std::unique_ptr<Addressees> addressees_;
  std::uint32_t missing_ = 0;        ///< Of the awaited round; 0 if none is awaited.
  std::uint16_t awaited_round_ = 0;  ///< Only a few are ever in flight.
  bool awaits_permit_ = true;
  SpinLock lock_;
};

}  // namespace lento
