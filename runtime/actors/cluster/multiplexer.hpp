#pragma once

#include <caf/io/middleman.hpp>
#include <caf/io/network/default_multiplexer.hpp>

#include "runtime/actors/cluster/tls.hpp"
#include "runtime/base/descriptor.hpp"

namespace lento {

/// CAF's loop over a node's sockets, with Lento's TLS, and with limits on strangers: connections that were accepted,
/// and have not finished their handshakes. CAF would keep any number of those for any time. Without TLS, it
/// connects only with processes of the same user.
class Multiplexer final : public caf::io::network::default_multiplexer {
 public:
  using OnRefusal = std::function<void(const std::string&)>;

  Multiplexer(caf::actor_system& system, TlsContext tls, OnRefusal on_refusal);
  ~Multiplexer() override;
  Multiplexer(const Multiplexer&) = delete;
  Multiplexer& operator=(const Multiplexer&) = delete;

  /// Of a middleman that `new_middleman` has made.
  [[nodiscard]] static Multiplexer& of(caf::io::middleman& middleman);

  void run() override;
  caf::expected<caf::io::scribe_ptr> new_tcp_scribe(const std::string& host, std::uint16_t port) override;
  caf::io::doorman_ptr new_doorman(int socket) override;

  /// Hangs up on those that have been strangers for longer than `patience`. Call it often, and from the loop.
  void time_out_strangers(std::chrono::seconds patience);

 private:
  class Doorman;

  /// Null for a peer that is turned away.
  [[nodiscard]] caf::io::scribe_ptr scribe_for(Descriptor socket, Side side);

  TlsContext tls_;
  OnRefusal on_refusal_;
  std::vector<caf::intrusive_ptr<Doorman>> doormen_;
};

/// CAF's module for the network, around a Multiplexer.
[[nodiscard]] std::unique_ptr<caf::io::middleman> new_middleman(caf::actor_system& system, const TlsContext& tls,
                                                                const Multiplexer::OnRefusal& on_refusal);

}  // namespace lento
