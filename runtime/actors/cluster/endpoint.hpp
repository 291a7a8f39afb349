#pragma once

#include <optional>

#include "runtime/actors/messages.hpp"
#include <lento/runtime/actors/cluster/credentials.hpp>

namespace lento {

/// Reads HOST:PORT, or a bare PORT for loopback, and resolves the host to a numeric address. Throws InputError for
/// any address but loopback without credentials. `option` is what errors call it.
[[nodiscard]] Endpoint checked_endpoint(const std::string& option, std::string_view text,
                                        const Credentials& credentials);

/// For a numeric address.
[[nodiscard]] bool is_loopback(const Endpoint& endpoint);

[[nodiscard]] std::string to_string(const Endpoint& endpoint);

/// Throws InputError if the address is not this machine's, or the port is taken.
void require_bindable(const Endpoint& endpoint);

/// If something accepts connections at `endpoint` within a second: this machine's address on the way there.
[[nodiscard]] std::optional<std::string> knock(const Endpoint& endpoint);

}  // namespace lento
