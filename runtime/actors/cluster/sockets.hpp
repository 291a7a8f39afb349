#pragma once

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

  /// Gives what is on its way a moment to arrive, and then lets the rest go. Call it when every actor has ended.
  void hang_up();

 private:
  caf::io::middleman& middleman_;
  std::jthread timer_;
};

}  // namespace lento
