#pragma once

#include <atomic>
#include <chrono>
#include <thread>

#include <caf/io/middleman.hpp>

namespace lento {

inline constexpr std::chrono::milliseconds heartbeat_interval(250);
/// How long a peer may be silent before it counts as lost, and how long its handshakes may take.
inline constexpr std::chrono::seconds connection_timeout(4);
/// What CAF is told instead. It takes a new connection for silent since the machine started, and so would drop any
/// whose handshake is still under way at a heartbeat.
inline constexpr std::chrono::years caf_timeout(50);

/// Times a node's connections out, and keeps a slow or dead peer from holding up its end: CAF ends only when it has
/// written all that it was given. It takes one thread.
class SocketWatch {
 public:
  explicit SocketWatch(caf::io::middleman& middleman);

  /// Exempts the connection that this node opens to that port from the timeout.
  void spare(std::uint16_t port) { spared_port_ = port; }
  [[nodiscard]] bool spares(std::uint16_t port) const { return spared_port_ == port; }

  /// Gives what is on its way a moment to arrive, and then lets the rest go. Call it when every actor has ended.
  void hang_up();

 private:
  using Clock = std::chrono::steady_clock;

  /// Runs on CAF's multiplexer.
  void time_out();

  caf::io::middleman& middleman_;
  std::atomic<int> spared_port_ = -1;
  Clock::time_point last_look_ = Clock::now();
  Clock::time_point resumed_at_;  ///< When this process last came back from a suspension.
  std::jthread timer_;
};

}  // namespace lento
