#pragma once

#include <caf/io/middleman.hpp>
#include <caf/io/network/default_multiplexer.hpp>

#include "runtime/actors/cluster/tls.hpp"
#include "runtime/base/descriptor.hpp"

namespace lento {

/// CAF's loop over a node's sockets, with Lento's TLS, and with limits on strangers: connections that were accepted,
/// and have not finished their handshakes. CAF would keep any number of those for any time.
class Multiplexer final : public caf::io::network::default_multiplexer {
 public:
  Multiplexer(caf::actor_system& system, TlsContext tls);
  ~Multiplexer() override;
  Multiplexer(const Multiplexer&) = delete;
  Multiplexer& operator=(const Multiplexer&) = delete;

  /// Of a middleman that `new_middleman` has made.
  [[nodiscard]] static Multiplexer& of(caf::io::middleman& middleman);

  void run() override;
  /// For a connection that this node has opened.
  caf::io::scribe_ptr new_scribe(int socket) override;
  caf::io::doorman_ptr new_doorman(int socket) override;

  /// Hangs up on those that have been strangers for longer than `patience`. Call it often, and from the loop.
  void time_out_strangers(std::chrono::seconds patience);

 private:
  class Doorman;

  [[nodiscard]] caf::io::scribe_ptr scribe_for(Descriptor socket, Side side);

  TlsContext tls_;
  std::vector<caf::intrusive_ptr<Doorman>> doormen_;
};

/// CAF's module for the network, around a Multiplexer.
[[nodiscard]] std::unique_ptr<caf::io::middleman> new_middleman(caf::actor_system& system, const TlsContext& tls);

}  // namespace lento
