#include <condition_variable>
#include <future>
#include <sys/ioctl.h>
#include <sys/socket.h>

#include <caf/io/basp_broker.hpp>
#include <linux/sockios.h>
#include <netinet/in.h>
#include <netinet/tcp.h>

#include "runtime/actors/cluster/multiplexer.hpp"
#include "runtime/actors/cluster/sockets.hpp"

namespace lento {
namespace {

/// Only for CAF's multiplexer, which runs it.
caf::io::basp_broker& broker_of(caf::io::middleman& middleman) {
  return *caf::actor_cast<caf::io::basp_broker*>(middleman.named_broker<caf::io::basp_broker>(caf::atom("BASP")));
}

int socket_of(const caf::io::connection_handle& connection) { return static_cast<int>(connection.id()); }

void time_out_silent_peers(caf::io::basp_broker& broker, int spared_port) {
  // CAF closes a connection only once it has written all, so writes to a lost peer have to fail.
  constexpr unsigned stall_milliseconds = 1000;
  const auto now = broker.clock().now();
  for (auto& [connection, peer] : broker.ctx) {
    if (peer.last_seen == decltype(peer.last_seen)() || peer.remote_port == spared_port) peer.last_seen = now;
    if (now - peer.last_seen <= connection_timeout) continue;
    peer.last_seen = now - caf_timeout;
    setsockopt(socket_of(connection), IPPROTO_TCP, TCP_USER_TIMEOUT, &stall_milliseconds, sizeof stall_milliseconds);
  }
}

/// Unlike other actors, a broker leaves its mailbox open. A last heartbeat in it would hold the broker for ever.
void close_mailbox_at_exit(caf::io::basp_broker& broker) {
  broker.attach_functor([&broker] { broker.scheduled_actor::cleanup(caf::error(), nullptr); });
}

/// Returns whether any connection has bytes that its peer has not acknowledged, and shuts those down if told to.
bool look_for_unsent(caf::io::middleman& middleman, bool shuts_down) {
  const auto found = std::make_shared<std::promise<bool>>();
  std::future<bool> answer = found->get_future();
  middleman.run_later([&middleman, shuts_down, found] {
    bool any = false;
    for (const caf::io::connection_handle& connection : broker_of(middleman).connections()) {
      const int socket = socket_of(connection);
      int unsent = 0;
      if (ioctl(socket, SIOCOUTQ, &unsent) != 0 || unsent == 0) continue;
      any = true;
      if (shuts_down) shutdown(socket, SHUT_WR);
    }
    found->set_value(any);
  });
  return answer.get();
}

}  // namespace

SocketWatch::SocketWatch(caf::io::middleman& middleman)
    : middleman_(middleman), timer_([this](const std::stop_token& stop) {
        std::mutex mutex;
        std::unique_lock lock(mutex);
        std::condition_variable_any alarm;
        while (!alarm.wait_for(lock, stop, heartbeat_interval, [&] { return stop.stop_requested(); }))
          middleman_.run_later([this] { time_out(); });
      }) {
  middleman.run_later([&middleman] { close_mailbox_at_exit(broker_of(middleman)); });
}

void SocketWatch::time_out() {
  const Clock::time_point now = Clock::now();
  if (now - last_look_ > connection_timeout / 2) resumed_at_ = now;
  last_look_ = now;
  // While this process was suspended it could hear nobody, so each peer gets the whole timeout anew.
  if (now - resumed_at_ < connection_timeout) return;
  Multiplexer::of(middleman_).time_out_strangers(connection_timeout);
  time_out_silent_peers(broker_of(middleman_), spared_port_);
}

void SocketWatch::hang_up() {
  constexpr std::chrono::milliseconds pause(10);
  constexpr int most_pauses = 50;
  timer_ = {};
  for (int pauses = 0; look_for_unsent(middleman_, pauses == most_pauses) && pauses < most_pauses; ++pauses)
    std::this_thread::sleep_for(pause);
}

}  // namespace lento
