#include <map>
#include <random>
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

using RefusalHandler = std::function<void(const std::string&)>;

std::string first_tls_error() {
  const char* reason = ERR_reason_error_string(ERR_peek_error());
  return reason != nullptr ? reason : "it cannot be read";
}

void on_tls_progress(const SSL* session, int where, int alert) {
  // An alert's level and kind share one number.
  const auto flags = static_cast<unsigned>(where);
  if ((flags & SSL_CB_ALERT) == 0 || (static_cast<unsigned>(alert) >> 8U) != SSL3_AL_FATAL) return;
  const unsigned kind = static_cast<unsigned>(alert) & 0xFFU;
  if (kind == SSL_AD_DECODE_ERROR) return;  // How a peer that just hangs up is answered.
  const char* reason = SSL_alert_desc_string_long(alert);
  if (kind == SSL_AD_CERTIFICATE_REQUIRED) reason = "no certificate";
  // The second is how another CA of the same name shows.
  if (kind == SSL_AD_UNKNOWN_CA || kind == SSL_AD_DECRYPT_ERROR) reason = "a foreign certificate";
  const auto& on_refusal = *static_cast<const RefusalHandler*>(SSL_CTX_get_app_data(SSL_get_SSL_CTX(session)));
  on_refusal((flags & SSL_CB_READ) != 0
                 ? fmt::format("a peer refused this certificate ({}); both must be signed by the same --tls-ca", reason)
                 : fmt::format("a peer was turned away ({}); it needs a certificate signed by this --tls-ca", reason));
}

Descriptor copy_in_memory(const std::filesystem::path& path) {
  constexpr std::size_t most_bytes = std::size_t{16} << 20U;
  const std::string bytes = read_bytes(path, most_bytes);
  Descriptor copy(memfd_create("lento-tls", MFD_CLOEXEC));
  if (!copy.is_open() || !copy.write_all(bytes))
    throw RunError("cannot hold the TLS files in memory: " + std::generic_category().message(errno));
  return copy;
}

void load_credentials(SSL_CTX* context, const Credentials& given) {
  // One pipe may hold both a certificate and its key, and can be read only once.
  std::map<std::filesystem::path, Descriptor> copies;
  const auto copy_of = [&](const std::filesystem::path& path) {
    if (!copies.contains(path)) copies[path] = copy_in_memory(path);
    return fmt::format("/proc/self/fd/{}", copies[path].number());
  };
  const auto require = [](int result, const std::filesystem::path& path, std::string_view what) {
    const std::string reason = first_tls_error();
    ERR_clear_error();
    if (result != 1)
      throw InputError({path.string()}, fmt::format("this is no usable {}: {}", what, reason),
                       "give a PEM file without a passphrase, as made in docs/cluster.md");
  };
  const Credentials paths{copy_of(given.authority), copy_of(given.certificate), copy_of(given.key)};
  SSL_CTX_set_default_passwd_cb(context, [](char*, int, int, void*) { return 0; });
  require(SSL_CTX_load_verify_locations(context, paths.authority.c_str(), nullptr), given.authority, "CA certificate");
  require(SSL_CTX_use_certificate_chain_file(context, paths.certificate.c_str()), given.certificate, "certificate");
  require(SSL_CTX_use_PrivateKey_file(context, paths.key.c_str(), SSL_FILETYPE_PEM), given.key,
          "key for that certificate");
  require(SSL_CTX_check_private_key(context), given.key, "key for that certificate");
}

unsigned copy_run_key(const SSL* session, unsigned char* bytes, unsigned most_bytes) {
  const std::string& key = static_cast<const RunKey*>(SSL_CTX_get_app_data(SSL_get_SSL_CTX(session)))->text;
  return static_cast<unsigned>(key.copy(reinterpret_cast<char*>(bytes), most_bytes));
}

}  // namespace

RunKey RunKey::random() {
  constexpr std::size_t hex_digits = 64;
  std::random_device device("/dev/urandom");
  RunKey key;
  while (key.text.size() < hex_digits) key.text += fmt::format("{:08x}", device());
  return key;
}

struct TlsContext::Shared {
  Shared() {
    if (!context) throw std::bad_alloc();
    SSL_CTX_set_verify(context.get(), SSL_VERIFY_PEER | SSL_VERIFY_FAIL_IF_NO_PEER_CERT, nullptr);
    // It has no second handshake, during which a write would have to wait for a read.
    SSL_CTX_set_min_proto_version(context.get(), TLS1_3_VERSION);
    SSL_CTX_set_num_tickets(context.get(), 0);  // No session is resumed, so every peer shows its certificate or key.
  }

  std::unique_ptr<SSL_CTX, decltype(&SSL_CTX_free)> context{SSL_CTX_new(TLS_method()), SSL_CTX_free};
  RefusalHandler on_refusal;
  RunKey key;
};

// It trusts no CA, so a peer that offers a certificate in place of the key is refused.
TlsContext::TlsContext(const RunKey& key) : shared_(std::make_shared<Shared>()) {
  SSL_CTX* context = shared_->context.get();
  shared_->key = key;
  SSL_CTX_set_app_data(context, &shared_->key);
  SSL_CTX_set_ciphersuites(context, "TLS_AES_128_GCM_SHA256");  // The callbacks below work only with SHA-256.
  SSL_CTX_set_psk_server_callback(context, [](SSL* session, const char*, unsigned char* bytes, unsigned most_bytes) {
    // OpenSSL takes no key while it demands a certificate. Having none itself, this side can finish only with the key.
    SSL_set_verify(session, SSL_VERIFY_NONE, nullptr);
    return copy_run_key(session, bytes, most_bytes);
  });
  SSL_CTX_set_psk_client_callback(context, [](SSL* session, const char*, char* identity, unsigned most_letters,
                                              unsigned char* bytes, unsigned most_bytes) {
    OPENSSL_strlcpy(identity, "lento", most_letters);
    return copy_run_key(session, bytes, most_bytes);
  });
}

TlsContext::TlsContext(const Credentials& given, std::function<void(const std::string&)> on_refusal) {
  if (!given.given()) return;
  if (given.authority.empty() || given.certificate.empty() || given.key.empty()) {
    throw InputError({}, "TLS needs all of --tls-ca, --tls-cert and --tls-key",
                     "docs/cluster.md has the commands that make them");
  }
  shared_ = std::make_shared<Shared>();
  SSL_CTX* context = shared_->context.get();
  load_credentials(context, given);
  if (!on_refusal) return;
  shared_->on_refusal = std::move(on_refusal);
  SSL_CTX_set_app_data(context, &shared_->on_refusal);
  SSL_CTX_set_info_callback(context, on_tls_progress);
}

TlsSession::TlsSession(TlsContext context, int socket, Side side)
    : context_(std::move(context)), session_(SSL_new(context_.shared_->context.get()), SSL_free) {
  if (!session_ || SSL_set_fd(session_.get(), socket) != 1) throw std::bad_alloc();
  (side == Side::accepting ? SSL_set_accept_state : SSL_set_connect_state)(session_.get());
}

bool TlsSession::is_established() const { return SSL_is_init_finished(session_.get()) == 1; }

bool TlsSession::wants_to_write() const { return SSL_want_write(session_.get()); }

TlsSession::State TlsSession::state_after(int result) const {
  const int error = SSL_get_error(session_.get(), result);
  // All sessions of a thread share one queue of errors, and each would take any in it for its own.
  ERR_clear_error();
  const bool goes_on = error == SSL_ERROR_NONE || error == SSL_ERROR_WANT_READ || error == SSL_ERROR_WANT_WRITE;
  return goes_on ? State::success : State::failure;
}

TlsSession::State TlsSession::read_some(std::size_t& count, int /*socket*/, void* bytes, std::size_t size) {
  count = 0;
  return state_after(SSL_read_ex(session_.get(), bytes, size, &count));
}

TlsSession::State TlsSession::write_some(std::size_t& count, int /*socket*/, const void* bytes, std::size_t size) {
  count = 0;
  return state_after(size == 0 ? SSL_do_handshake(session_.get()) : SSL_write_ex(session_.get(), bytes, size, &count));
}

bool TlsSession::must_read_more(int /*socket*/, std::size_t size) const {
  return static_cast<std::size_t>(SSL_pending(session_.get())) >= size;
}

}  // namespace lento
