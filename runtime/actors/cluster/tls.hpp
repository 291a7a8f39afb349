#pragma once

#include <functional>
#include <memory>
#include <string>

#include <caf/io/network/rw_state.hpp>
#include <openssl/types.h>

#include <lento/runtime/actors/cluster/credentials.hpp>

namespace lento {

/// A secret that a run shares only with the workers that it starts.
struct RunKey {
  /// Those workers find it in this variable of their environment.
  static constexpr const char* variable = "LENTO_RUN_KEY";

  [[nodiscard]] static RunKey random();

  std::string text;
};

/// What a peer has to show: a certificate from the CA of the TLS files, which are read once, or a run's key. Copies
/// share it.
class TlsContext {
 public:
  /// TLS with a pre-shared key, in place of certificates.
  explicit TlsContext(const RunKey& key);
  /// Throws InputError unless none is given, or all three load and fit together. `on_refusal` hears why a handshake
  /// has failed, on the thread that ran it.
  TlsContext(const Credentials& given, std::function<void(const std::string&)> on_refusal);

  [[nodiscard]] bool is_given() const { return shared_ != nullptr; }

 private:
  friend class TlsSession;
  struct Shared;

  std::shared_ptr<Shared> shared_;
};

enum class Side : std::uint8_t { connecting, accepting };

/// TLS over a socket that never blocks, as a policy for CAF's streams. Reading and writing drive the handshake.
class TlsSession {
 public:
  using State = caf::io::network::rw_state;

  TlsSession(TlsContext context, int socket, Side side);

  [[nodiscard]] bool is_established() const;
  /// Whether the last call stopped because the socket took no more.
  [[nodiscard]] bool wants_to_write() const;

  State read_some(std::size_t& count, int socket, void* bytes, std::size_t size);
  /// With no bytes, it only goes on with the handshake.
  State write_some(std::size_t& count, int socket, const void* bytes, std::size_t size);
  /// Whether that many bytes are decrypted already, of which the socket would not tell.
  [[nodiscard]] bool must_read_more(int socket, std::size_t size) const;

 private:
  [[nodiscard]] State state_after(int result) const;

  TlsContext context_;
  std::unique_ptr<SSL, void (*)(SSL*)> session_;
};

}  // namespace lento
