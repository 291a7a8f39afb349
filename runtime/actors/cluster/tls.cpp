#include <cstdint>
#include <memory>
#include <mutex>
#include <sys/mman.h>

#include <fmt/format.h>
#include <openssl/err.h>
#include <openssl/ssl.h>

#include "runtime/actors/cluster/tls.hpp"
#include "runtime/base/descriptor.hpp"
#include "runtime/base/text_file.hpp"
#include <lento/runtime/log/output.hpp>

namespace lento {
namespace {

std::function<void(const std::string&)>& refusal_handler() {
  thread_local std::function<void(const std::string&)> handler;
  return handler;
}

std::string first_tls_error() {
  const char* reason = ERR_reason_error_string(ERR_peek_error());
  return reason != nullptr ? reason : "it cannot be read";
}

// NOLINTNEXTLINE(readability-non-const-parameter): OpenSSL's signature.
long clear_errors_before_io(BIO* /*bio*/, int operation, const char* /*data*/, std::size_t /*length*/, int /*flag*/,
                            long /*number*/, int result, std::size_t* /*processed*/) {
  if (operation == BIO_CB_READ || operation == BIO_CB_WRITE) ERR_clear_error();
  return result;
}

void on_tls_progress(const SSL* session, int where, int alert) {
  if (!refusal_handler()) return;
  if (BIO* socket = SSL_get_rbio(session)) BIO_set_callback_ex(socket, clear_errors_before_io);
  // An alert's level and kind share one number.
  const auto flags = static_cast<unsigned>(where);
  if ((flags & SSL_CB_ALERT) == 0 || (static_cast<unsigned>(alert) >> 8U) != SSL3_AL_FATAL) return;
  const unsigned kind = static_cast<unsigned>(alert) & 0xFFU;
  if (kind == SSL_AD_DECODE_ERROR) return;  // How a peer that just hangs up is answered.
  const char* reason = SSL_alert_desc_string_long(alert);
  if (kind == SSL_AD_CERTIFICATE_REQUIRED) reason = "no certificate";
  // The second is how another CA of the same name shows.
  if (kind == SSL_AD_UNKNOWN_CA || kind == SSL_AD_DECRYPT_ERROR) reason = "a foreign certificate";
  refusal_handler()(
      (flags & SSL_CB_READ) != 0
          ? fmt::format("a peer refused this certificate ({}); both must be signed by the same --tls-ca", reason)
          : fmt::format("a peer was turned away ({}); it needs a certificate signed by this --tls-ca", reason));
}

void on_new_session(void* session, void* /*data*/, CRYPTO_EX_DATA* /*all*/, int /*index*/, long /*number*/,
                    void* /*pointer*/) {
  SSL_set_info_callback(static_cast<SSL*>(session), on_tls_progress);
}

/// Errors name the files that were `given`.
void require_usable(const Credentials& credentials, const Credentials& given) {
  const std::unique_ptr<SSL_CTX, decltype(&SSL_CTX_free)> context(SSL_CTX_new(TLS_method()), SSL_CTX_free);
  SSL_CTX_set_default_passwd_cb(context.get(), [](char*, int, int, void*) { return 0; });
  const auto require = [](int result, const std::filesystem::path& path, std::string_view what) {
    const std::string reason = first_tls_error();
    ERR_clear_error();
    if (result != 1)
      throw InputError({path.string()}, fmt::format("this is no usable {}: {}", what, reason),
                       "give a PEM file without a passphrase, as made in docs/cluster.md");
  };
  require(SSL_CTX_load_verify_locations(context.get(), credentials.authority.c_str(), nullptr), given.authority,
          "CA certificate");
  require(SSL_CTX_use_certificate_chain_file(context.get(), credentials.certificate.c_str()), given.certificate,
          "certificate");
  require(SSL_CTX_use_PrivateKey_file(context.get(), credentials.key.c_str(), SSL_FILETYPE_PEM), given.key,
          "key for that certificate");
  require(SSL_CTX_check_private_key(context.get()), given.key, "key for that certificate");
}

}  // namespace

class HeldCredentials::MemoryFile {
 public:
  explicit MemoryFile(const std::string& bytes) : file_(memfd_create("lento-tls", MFD_CLOEXEC)) {
    if (!file_.is_open() || !file_.write_all(bytes))
      throw RunError("cannot hold the TLS files in memory: " + std::generic_category().message(errno));
  }

  [[nodiscard]] std::filesystem::path path() const { return fmt::format("/proc/self/fd/{}", file_.number()); }

 private:
  Descriptor file_;
};

HeldCredentials::HeldCredentials(const Credentials& given) {
  if (!given.given()) return;
  if (given.authority.empty() || given.certificate.empty() || given.key.empty()) {
    throw InputError({}, "TLS needs all of --tls-ca, --tls-cert and --tls-key",
                     "docs/cluster.md has the commands that make them");
  }
  // One pipe may hold both a certificate and its key, and can be read only once.
  const auto held = [this](const std::filesystem::path& path) {
    constexpr std::size_t most_bytes = std::size_t{16} << 20U;
    std::shared_ptr<const MemoryFile>& copy = copies_[path];
    if (!copy) copy = std::make_shared<MemoryFile>(read_bytes(path, most_bytes));
    return copy->path();
  };
  paths_ = {held(given.authority), held(given.certificate), held(given.key)};
  require_usable(paths_, given);
}

void watch_tls_on_this_thread(std::function<void(const std::string&)> on_refusal) {
  // CAF gives no access to its sessions, but OpenSSL can announce each new one.
  static std::once_flag once;
  std::call_once(once,
                 [] { CRYPTO_get_ex_new_index(CRYPTO_EX_INDEX_SSL, 0, nullptr, on_new_session, nullptr, nullptr); });
  refusal_handler() = std::move(on_refusal);
}

}  // namespace lento
