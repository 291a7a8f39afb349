#include <cstdint>
#include <memory>
#include <mutex>

#include <fmt/format.h>
#include <openssl/err.h>
#include <openssl/ssl.h>

#include "runtime/actors/cluster/tls.hpp"
#include <lento/runtime/network/input_error.hpp>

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

}  // namespace

void require_usable(const Credentials& credentials) {
  if (credentials.authority.empty() || credentials.certificate.empty() || credentials.key.empty()) {
    throw InputError({}, "TLS needs all of --tls-ca, --tls-cert and --tls-key",
                     "docs/cluster.md has the commands that make them");
  }
  const std::unique_ptr<SSL_CTX, decltype(&SSL_CTX_free)> context(SSL_CTX_new(TLS_method()), SSL_CTX_free);
  SSL_CTX_set_default_passwd_cb(context.get(), [](char*, int, int, void*) { return 0; });
  const auto require = [](int result, const std::filesystem::path& path, std::string_view what) {
    const std::string reason = first_tls_error();
    ERR_clear_error();
    if (result != 1)
      throw InputError({path.string()}, fmt::format("this is no usable {}: {}", what, reason),
                       "give a PEM file without a passphrase, as made in docs/cluster.md");
  };
  require(SSL_CTX_load_verify_locations(context.get(), credentials.authority.c_str(), nullptr), credentials.authority,
          "CA certificate");
  require(SSL_CTX_use_certificate_chain_file(context.get(), credentials.certificate.c_str()), credentials.certificate,
          "certificate");
  require(SSL_CTX_use_PrivateKey_file(context.get(), credentials.key.c_str(), SSL_FILETYPE_PEM), credentials.key,
          "key for that certificate");
  require(SSL_CTX_check_private_key(context.get()), credentials.key, "key for that certificate");
}

void watch_tls_on_this_thread(std::function<void(const std::string&)> on_refusal) {
  // CAF gives no access to its sessions, but OpenSSL can announce each new one.
  static std::once_flag once;
  std::call_once(once,
                 [] { CRYPTO_get_ex_new_index(CRYPTO_EX_INDEX_SSL, 0, nullptr, on_new_session, nullptr, nullptr); });
  refusal_handler() = std::move(on_refusal);
}

}  // namespace lento
