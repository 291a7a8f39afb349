#include <functional>
#include <future>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <thread>

#include <caf/io/basp_broker.hpp>
#include <caf/io/middleman.hpp>
#include <linux/sockios.h>
#include <netinet/in.h>
#include <netinet/tcp.h>

#include "runtime/actors/cluster/sockets.hpp"

namespace lento {
namespace {

/// Only on CAF's multiplexer, which owns them. The id of a connection is its socket.
std::vector<int> open_sockets(caf::io::middleman& middleman) {
  const caf::actor broker = middleman.named_broker<caf::io::basp_broker>(caf::atom("BASP"));
  std::vector<int> sockets;
  for (const caf::io::connection_handle& connection : caf::actor_cast<caf::io::abstract_broker*>(broker)->connections())
    sockets.push_back(static_cast<int>(connection.id()));
  return sockets;
}

/// Returns whether any connection has bytes that its peer has not acknowledged, and shuts those down if told to.
bool look_for_unsent(caf::io::middleman& middleman, bool shuts_down) {
  const auto found = std::make_shared<std::promise<bool>>();
  std::future<bool> answer = found->get_future();
  middleman.run_later([&middleman, shuts_down, found] {
    bool any = false;
    for (const int socket : open_sockets(middleman)) {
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

void give_up_stalled_writes(caf::actor_system& system) {
  if (!system.has_middleman()) return;
  system.middleman().run_later([&middleman = system.middleman()] {
    // Later than CAF's own timeout, so that it is CAF that decides who is lost.
    constexpr auto milliseconds = static_cast<unsigned>((connection_timeout + std::chrono::milliseconds(1000)).count());
    for (const int socket : open_sockets(middleman))
      setsockopt(socket, IPPROTO_TCP, TCP_USER_TIMEOUT, &milliseconds, sizeof milliseconds);
  });
}

void hang_up(caf::actor_system& system) {
  constexpr std::chrono::milliseconds pause(10);
  constexpr int most_pauses = 50;
  if (!system.has_middleman()) return;
  for (int pauses = 0; look_for_unsent(system.middleman(), pauses == most_pauses) && pauses < most_pauses; ++pauses)
    std::this_thread::sleep_for(pause);
}

}  // namespace lento
