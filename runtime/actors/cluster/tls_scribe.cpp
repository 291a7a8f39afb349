#include <caf/io/network/stream.hpp>
#include <caf/io/scribe.hpp>

#include "runtime/actors/cluster/tls_scribe.hpp"

namespace lento {
namespace {

/// CAF tries to write whenever it has bytes and the socket has room. So until the handshake is over, this holds them.
class TlsStream final : public caf::io::network::stream {
 public:
  TlsStream(caf::io::network::default_multiplexer& multiplexer, int socket, const TlsContext& tls, Side side,
            caf::io::scribe& owner)
      : stream(multiplexer, socket), session_(tls, socket, side), owner_(owner) {}

  [[nodiscard]] std::vector<char>& outgoing() { return held_ ? *held_ : wr_buf(); }

  void handle_event(caf::io::network::operation operation) override {
    handle_event_impl(operation, session_);
    if (!held_ || owner_.detached()) return;
    if (session_.is_established()) {
      wr_buf() = std::move(*held_);
      held_.reset();
      flush(&owner_);
    } else if (session_.wants_to_write()) {
      force_empty_write(&owner_);
    }
  }

 private:
  TlsSession session_;
  caf::io::scribe& owner_;
  std::optional<std::vector<char>> held_{std::in_place};
};

class TlsScribe final : public caf::io::scribe {
 public:
  TlsScribe(caf::io::network::default_multiplexer& multiplexer, int socket, const TlsContext& tls, Side side)
      : scribe(caf::io::connection_handle::from_int(socket)), stream_(multiplexer, socket, tls, side, *this) {}

  /// The first call starts the handshake.
  void configure_read(caf::io::receive_policy::config config) override {
    stream_.configure_read(config);
    if (is_started_) return;
    is_started_ = true;
    stream_.start(this);
    stream_.force_empty_write(this);
  }

  void graceful_shutdown() override {
    stream_.graceful_shutdown();
    detach(&stream_.backend(), false);
  }

  void ack_writes(bool enable) override { stream_.ack_writes(enable); }
  std::vector<char>& wr_buf() override { return stream_.outgoing(); }
  std::vector<char>& rd_buf() override { return stream_.rd_buf(); }
  void flush() override { stream_.flush(this); }
  void add_to_loop() override { stream_.activate(this); }
  void remove_from_loop() override { stream_.passivate(); }

  [[nodiscard]] std::string addr() const override {
    const auto address = caf::io::network::remote_addr_of_fd(stream_.fd());
    return address ? *address : "";
  }

  [[nodiscard]] std::uint16_t port() const override {
    const auto port = caf::io::network::remote_port_of_fd(stream_.fd());
    return port ? *port : 0;
  }

 private:
  TlsStream stream_;
  bool is_started_ = false;
};

}  // namespace

caf::io::scribe_ptr new_tls_scribe(caf::io::network::default_multiplexer& multiplexer, Descriptor socket,
                                   const TlsContext& tls, Side side) {
  return caf::make_counted<TlsScribe>(multiplexer, socket.release(), tls, side);
}

}  // namespace lento
