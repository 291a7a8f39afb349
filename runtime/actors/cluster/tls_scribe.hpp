#pragma once

#include <caf/io/network/default_multiplexer.hpp>

#include "runtime/actors/cluster/tls.hpp"
#include "runtime/base/descriptor.hpp"

namespace lento {

/// A scribe is CAF's end of one connection. Its own for TLS spins for as long as a peer keeps a handshake waiting, and
/// aborts when it cannot open the TLS files once more.
[[nodiscard]] caf::io::scribe_ptr new_tls_scribe(caf::io::network::default_multiplexer& multiplexer, Descriptor socket,
                                                 const TlsContext& tls, Side side);

}  // namespace lento
