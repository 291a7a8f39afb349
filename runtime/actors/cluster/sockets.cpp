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

void time_out_silent_peers(caf::io::basp_broker& broker) {
  // Writes to a peer that is lost then fail too, a second later.
  constexpr auto stall_milliseconds = static_cast<unsigned>((connection_timeout + 4 * heartbeat_interval).count());
  const auto now = broker.clock().now();
  for (auto& [connection, peer] : broker.ctx) {
    setsockopt(socket_of(connection), IPPROTO_TCP, TCP_USER_TIMEOUT, &stall_milliseconds, sizeof stall_milliseconds);
    if (peer.last_seen == decltype(peer.last_seen)()) peer.last_seen = now;
    if (now - peer.last_seen > connection_timeout) peer.last_seen = now - caf_timeout;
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
    : middleman_(middleman), timer_([&middleman](const std::stop_token& stop) {
        std::mutex mutex;
        std::unique_lock lock(mutex);
        std::condition_variable_any alarm;
        while (!alarm.wait_for(lock, stop, heartbeat_interval, [&] { return stop.stop_requested(); }))
          middleman.run_later([&middleman] {
            Multiplexer::of(middleman).time_out_strangers(connection_timeout);
            time_out_silent_peers(broker_of(middleman));
          });
      }) {
  middleman.run_later([&middleman] { close_mailbox_at_exit(broker_of(middleman)); });
}

void SocketWatch::hang_up() {
  constexpr std::chrono::milliseconds pause(10);
  constexpr int most_pauses = 50;
  timer_ = {};
  for (int pauses = 0; look_for_unsent(middleman_, pauses == most_pauses) && pauses < most_pauses; ++pauses)
    std::this_thread::sleep_for(pause);
}

}  // namespace lento
