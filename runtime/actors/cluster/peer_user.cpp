// TCP has no SO_PEERCRED, so this looks the peer's socket up with sock_diag(7), as `ss` does.
#include <cstring>
#include <sys/socket.h>

#include <linux/inet_diag.h>
#include <linux/netlink.h>
#include <linux/sock_diag.h>
#include <netinet/in.h>
#include <netinet/tcp.h>

#include "runtime/actors/cluster/peer_user.hpp"
#include "runtime/base/descriptor.hpp"

namespace lento {
namespace {

/// Copies one end of a connection into a query, and returns its family. `get_name` is getsockname or getpeername.
std::uint8_t copy_end(int socket, decltype(getsockname) get_name, void* host, __be16& port) {
  sockaddr_in6 six{};
  socklen_t length = sizeof six;
  get_name(socket, reinterpret_cast<sockaddr*>(&six), &length);
  sockaddr_in four{};
  std::memcpy(&four, &six, sizeof four);
  port = four.sin_port;  // Both families have it in the same place.
  if (six.sin6_family == AF_INET6) {
    std::memcpy(host, &six.sin6_addr, sizeof six.sin6_addr);
  } else {
    std::memcpy(host, &four.sin_addr, sizeof four.sin_addr);
  }
  return static_cast<std::uint8_t>(six.sin6_family);
}

template <class Body>
struct NetlinkMessage {
  nlmsghdr header;
  Body body;
};

}  // namespace

std::optional<uid_t> peer_user(int socket, Side side) {
  NetlinkMessage<inet_diag_req_v2> query{};
  query.header.nlmsg_len = sizeof query;
  query.header.nlmsg_type = SOCK_DIAG_BY_FAMILY;
  query.header.nlmsg_flags = NLM_F_REQUEST;
  query.body.sdiag_protocol = IPPROTO_TCP;
  inet_diag_sockid& id = query.body.id;
  id.idiag_cookie[0] = id.idiag_cookie[1] = INET_DIAG_NOCOOKIE;
  query.body.sdiag_family = copy_end(socket, getpeername, id.idiag_src, id.idiag_sport);
  // A connection has no owner until it is accepted. Without a destination, the query finds the socket that listens.
  if (side == Side::accepting) copy_end(socket, getsockname, id.idiag_dst, id.idiag_dport);

  const Descriptor kernel(::socket(AF_NETLINK, SOCK_DGRAM | SOCK_CLOEXEC, NETLINK_SOCK_DIAG));
  NetlinkMessage<inet_diag_msg> answer{};
  if (send(kernel.number(), &query, sizeof query, 0) < 0 ||
      recv(kernel.number(), &answer, sizeof answer, MSG_DONTWAIT) < 0 ||
      answer.header.nlmsg_type != SOCK_DIAG_BY_FAMILY)
    return std::nullopt;
  // A socket that is closing has lost its owner, and would pass for root's.
  if (answer.body.idiag_state != (side == Side::accepting ? TCP_ESTABLISHED : TCP_LISTEN)) return std::nullopt;
  return answer.body.idiag_uid;
}

}  // namespace lento
