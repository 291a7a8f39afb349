#pragma once

#include "runtime/actors/agent/inbox.hpp"
#include "runtime/actors/cluster/outbox.hpp"
#include "runtime/actors/interfaces.hpp"
#include "runtime/actors/process/log_queue.hpp"

namespace lento {

/// The addresses that the agents of one crew send to. Fixed once they start.
struct Switchboard {
  struct Address {
    Inbox inbox;
    AgentHandle agent;
  };

  /// Runs on the sender's thread: no third actor stands between two agents of one process.
  template <class Sender>
  void deliver(Sender& sender, const Listener& listener, Letter letter) {
    if (listener.seat != seat) {
      if (outboxes[listener.seat].post(listener.index, letter)) sender.send(crew, Flush{});
    } else if (Address& address = addresses.at(listener.index); address.inbox.post(std::move(letter))) {
      sender.send(address.agent, Wake{});
    }
  }

  Switchboard(const Share& share, CrewHandle own_crew)
      : settings(share.settings),
        seat(share.seat),
        first_step(share.first_step),
        crew(std::move(own_crew)),
        addresses(share.agents.size()),
        outboxes(share.seats),
        ledger(settings, seat, share.agents.size()) {}

  RunSettings settings;
  Seat seat = 0;
  Step first_step = 0;
  CrewHandle crew;
  std::vector<Address> addresses;  ///< By index in the crew.
  std::vector<Outbox> outboxes;    ///< By seat.
  Ledger ledger;
  std::chrono::steady_clock::time_point origin;  ///< Of a live run's clock.
};

}  // namespace lento
