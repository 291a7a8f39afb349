#pragma once

#include <functional>
#include <string>

#include <lento/runtime/actors/cluster/credentials.hpp>

namespace lento {

/// Throws InputError unless all three files load and fit together. CAF would abort at the first connection instead.
void require_usable(const Credentials& credentials);

/// Watches the TLS sessions that the calling thread handles from now on, which is meant to be CAF's multiplexer.
///
/// CAF says nothing about a failed handshake, so this tells `on_refusal` why. CAF also leaves the error in OpenSSL's
/// queue for the thread, where it would make the next read of every healthy session fail, so this clears it.
void watch_tls_on_this_thread(std::function<void(const std::string&)> on_refusal);

}  // namespace lento
