#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>

#include <lento/runtime/actors/cluster/credentials.hpp>

namespace lento {

/// Copies of the TLS files in memory. CAF reads the files anew at every connection, and aborts if one is gone or bad.
class HeldCredentials {
 public:
  /// Throws InputError unless none is given, or all three load and fit together.
  explicit HeldCredentials(const Credentials& given = {});

  /// Their paths, which hold as long as this or a copy of it does.
  [[nodiscard]] const Credentials& paths() const { return paths_; }

 private:
  class MemoryFile;

  std::map<std::filesystem::path, std::shared_ptr<const MemoryFile>> copies_;
  Credentials paths_;
};

/// Watches the TLS sessions that the calling thread handles from now on, which is meant to be CAF's multiplexer.
///
/// CAF says nothing about a failed handshake, so this tells `on_refusal` why. CAF also leaves the error in OpenSSL's
/// queue for the thread, where it would make the next read of every healthy session fail, so this clears it.
void watch_tls_on_this_thread(std::function<void(const std::string&)> on_refusal);

}  // namespace lento
