#pragma once

#include <optional>
#include <sys/types.h>

#include "runtime/actors/cluster/tls.hpp"

namespace lento {

/// The user who holds the other end of a TCP connection on loopback, as the kernel knows it. Nothing if that end has
/// closed. `side` is that of `socket`.
[[nodiscard]] std::optional<uid_t> peer_user(int socket, Side side);

}  // namespace lento
