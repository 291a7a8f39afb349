#pragma once

#include <functional>
#include <mutex>

#include "runtime/actors/cluster/endpoint.hpp"
#include "runtime/actors/cluster/sockets.hpp"
#include "runtime/actors/cluster/tls.hpp"
#include "runtime/actors/interfaces.hpp"

namespace lento {

/// A handshake can fail by chance, as when the peer is stalled for a moment.
inline constexpr int connection_attempts = 3;

/// One process's actor system, set up around CAF's traps. Its destructor waits for every actor to end.
class Node {
 public:
  /// It makes do with fewer threads if it must, and throws RunError if it cannot. `on_notice` hears of that,
  /// and of peers that are turned away.
  Node(unsigned threads, Timing timing, bool networked, const TlsContext& tls,
       const std::function<void(const std::string&)>& on_notice);
  ~Node();
  Node(const Node&) = delete;
  Node& operator=(const Node&) = delete;

  [[nodiscard]] caf::actor_system& system() { return system_; }

  /// Returns the port. Actors are published untyped, so that a peer of another version gets far enough to be told so.
  [[nodiscard]] std::uint16_t publish(const caf::actor& actor, const Endpoint& endpoint);

  /// Null if the connection or its handshake fails.
  [[nodiscard]] caf::actor connect(const Endpoint& endpoint);

  /// Waits for the peer that listens at `endpoint`, on loopback, however long it is silent.
  void never_time_out(const Endpoint& endpoint) { sockets_.value().spare(endpoint.port); }

 private:
  struct Config : caf::actor_system_config {
    Config(unsigned threads, Timing timing, bool networked, const TlsContext& tls,
           const std::function<void(const std::string&)>& on_notice);

    unsigned workers = 0;
  };

  std::unique_lock<std::mutex> starting_;  ///< No other node takes the threads that this one has tried.
  Config config_;
  caf::actor_system system_;
  std::optional<SocketWatch> sockets_;
};

}  // namespace lento
