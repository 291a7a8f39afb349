#include <array>
#include <memory>
#include <netdb.h>
#include <sys/socket.h>

#include <fmt/format.h>

#include "runtime/actors/cluster/endpoint.hpp"
#include "runtime/base/descriptor.hpp"

namespace lento {
namespace {

using Addresses = std::unique_ptr<addrinfo, decltype(&freeaddrinfo)>;

/// Null if the name is unknown. Prefers IPv4, so that two machines make the same of one name.
Addresses resolve(const Endpoint& endpoint) {
  addrinfo* found = nullptr;
  for (const int family : {AF_INET, AF_INET6}) {
    addrinfo hints{};
    hints.ai_family = family;
    hints.ai_socktype = SOCK_STREAM;
    if (getaddrinfo(endpoint.host.c_str(), std::to_string(endpoint.port).c_str(), &hints, &found) == 0) break;
    found = nullptr;
  }
  return {found, freeaddrinfo};
}

std::string numeric_host(const sockaddr* address, socklen_t length) {
  std::array<char, NI_MAXHOST> host{};
  getnameinfo(address, length, host.data(), host.size(), nullptr, 0, NI_NUMERICHOST);
  return host.data();
}

Descriptor new_socket(int family) { return Descriptor(socket(family, SOCK_STREAM | SOCK_CLOEXEC, 0)); }

template <class Value>
void set_option(const Descriptor& socket, int name, Value value) {
  setsockopt(socket.number(), SOL_SOCKET, name, &value, sizeof value);
}

}  // namespace

Endpoint checked_endpoint(const std::string& option, std::string_view text, const Credentials& credentials) {
  const std::size_t colon = text.rfind(':');
  const std::optional<std::uint64_t> port = parse_count(text.substr(colon + 1));
  if (!port || *port > UINT16_MAX)
    throw InputError({option}, in_quotes(text) + " is not HOST:PORT", "write for example 127.0.0.1:4242");
  std::string_view host = colon == std::string_view::npos || colon == 0 ? "127.0.0.1" : text.substr(0, colon);
  if (host.starts_with('[') && host.ends_with(']')) host = host.substr(1, host.size() - 2);
  Endpoint endpoint{std::string(host), static_cast<std::uint16_t>(*port)};
  const Addresses addresses = resolve(endpoint);
  if (!addresses)
    throw InputError({option}, "the host " + in_quotes(host) + " is unknown", "check the name, or give its address");
  endpoint.host = numeric_host(addresses->ai_addr, addresses->ai_addrlen);
  if (!credentials.given() && !is_loopback(endpoint)) {
    throw InputError({option}, in_quotes(text) + " is not loopback, so it requires mutual TLS",
                     "give --tls-ca, --tls-cert and --tls-key; docs/cluster.md has the commands that make them");
  }
  return endpoint;
}

bool is_loopback(const Endpoint& endpoint) { return endpoint.host.starts_with("127.") || endpoint.host == "::1"; }

std::string to_string(const Endpoint& endpoint) {
  return fmt::format("{}:{}", endpoint.host.find(':') == std::string::npos ? endpoint.host : "[" + endpoint.host + "]",
                     endpoint.port);
}

void require_bindable(const Endpoint& endpoint) {
  const Addresses address = resolve(endpoint);
  const Descriptor socket = new_socket(address ? address->ai_family : AF_INET);
  set_option(socket, SO_REUSEADDR, 1);
  if (address && bind(socket.number(), address->ai_addr, address->ai_addrlen) == 0) return;
  const std::string reason = std::generic_category().message(errno);
  throw InputError({"--listen"}, fmt::format("{} cannot be used: {}", to_string(endpoint), reason),
                   "give an address of this machine and a free port");
}

std::optional<std::string> knock(const Endpoint& endpoint) {
  const Addresses address = resolve(endpoint);
  if (!address) return std::nullopt;
  const Descriptor socket = new_socket(address->ai_family);
  set_option(socket, SO_SNDTIMEO, timeval{1, 0});
  sockaddr_storage storage{};
  auto* own = reinterpret_cast<sockaddr*>(&storage);
  socklen_t length = sizeof storage;
  if (connect(socket.number(), address->ai_addr, address->ai_addrlen) != 0 ||
      getsockname(socket.number(), own, &length) != 0)
    return std::nullopt;
  return numeric_host(own, length);
}

}  // namespace lento
