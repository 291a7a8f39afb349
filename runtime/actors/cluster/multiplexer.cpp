#include <algorithm>
#include <csignal>
#include <deque>
#include <sys/resource.h>
#include <sys/socket.h>
#include <unistd.h>

#include <caf/io/basp_broker.hpp>
#include <caf/io/doorman.hpp>
#include <caf/io/network/acceptor.hpp>
#include <caf/io/scribe.hpp>
#include <fmt/format.h>

#include "runtime/actors/cluster/multiplexer.hpp"
#include "runtime/actors/cluster/peer_user.hpp"
#include "runtime/actors/cluster/tls_scribe.hpp"

namespace lento {
namespace {

/// Most descriptors are left to the workers and the logs.
std::size_t most_strangers() {
  constexpr rlim_t most = 1024;  // As many as there can be workers.
  rlimit descriptors{};
  getrlimit(RLIMIT_NOFILE, &descriptors);
  return std::clamp<rlim_t>(descriptors.rlim_cur / 4, 1, most);
}

class Middleman final : public caf::io::middleman {
 public:
  Middleman(caf::actor_system& system, const TlsContext& tls, const Multiplexer::OnRefusal& on_refusal)
      : middleman(system), multiplexer_(system, tls, on_refusal) {}

  caf::io::network::multiplexer& backend() override { return multiplexer_; }

 private:
  Multiplexer multiplexer_;
};

}  // namespace

/// Accepts the connections to one port, and hands them to CAF's broker.
class Multiplexer::Doorman final : public caf::io::doorman {
 public:
  Doorman(Multiplexer& multiplexer, int socket)
      : doorman(caf::io::accept_handle::from_int(socket)),
        multiplexer_(multiplexer),
        listening_(multiplexer, socket, *this) {}

  bool new_connection() override {
    forget_the_known();
    Descriptor socket(accept4(listening_.fd(), nullptr, nullptr, SOCK_CLOEXEC));
    if (!socket.is_open()) {
      if (errno == EMFILE || errno == ENFILE || errno == ENOBUFS || errno == ENOMEM) pause_for_room();
      return false;
    }
    const caf::io::scribe_ptr scribe = multiplexer_.scribe_for(std::move(socket), Side::accepting);
    if (!scribe) return true;
    // A worker's handshake is soon over, so it gets in however many others came before it.
    if (strangers_.size() >= most_strangers_) drop_oldest_stranger();
    strangers_.push_back({scribe, std::chrono::steady_clock::now()});
    parent()->add_scribe(scribe);
    return doorman::new_connection(&multiplexer_, scribe->hdl());
  }

  void time_out_strangers(std::chrono::seconds patience) {
    if (detached()) return;
    forget_the_known();
    const auto now = std::chrono::steady_clock::now();
    while (!strangers_.empty() && now - strangers_.front().since > patience) drop_oldest_stranger();
    add_to_loop();  // In case it has paused.
  }

  void graceful_shutdown() override {
    strangers_.clear();
    listening_.graceful_shutdown();
    detach(&multiplexer_, false);
  }

  void launch() override { listening_.start(this); }
  void add_to_loop() override { listening_.activate(this); }
  void remove_from_loop() override { listening_.passivate(); }

  [[nodiscard]] std::string addr() const override {
    const auto address = caf::io::network::local_addr_of_fd(listening_.fd());
    return address ? *address : "";
  }

  [[nodiscard]] std::uint16_t port() const override {
    const auto port = caf::io::network::local_port_of_fd(listening_.fd());
    return port ? *port : 0;
  }

 private:
  /// A socket that listens. It leaves accepting to its owner, because CAF's spins when there is no descriptor left.
  class ListeningSocket final : public caf::io::network::acceptor {
   public:
    ListeningSocket(caf::io::network::default_multiplexer& multiplexer, int socket, caf::io::doorman& owner)
        : acceptor(multiplexer, socket), owner_(owner) {}

    void handle_event(caf::io::network::operation operation) override {
      if (operation == caf::io::network::operation::read && !owner_.detached()) owner_.new_connection();
    }

   private:
    caf::io::doorman& owner_;
  };

  struct Stranger {
    caf::io::scribe_ptr scribe;  ///< It keeps the socket open, so that no other connection gets its number.
    std::chrono::steady_clock::time_point since;
  };

  /// Those that have left, or have told the broker which node they are.
  void forget_the_known() {
    auto& routes = static_cast<caf::io::basp_broker*>(parent())->instance.tbl();
    std::erase_if(strangers_, [&](const Stranger& stranger) {
      return stranger.scribe->detached() || static_cast<bool>(routes.lookup_direct(stranger.scribe->hdl()));
    });
  }

  /// CAF then finds the connection closed, and clears up as after any other.
  void drop_oldest_stranger() {
    shutdown(static_cast<int>(strangers_.front().scribe->hdl().id()), SHUT_RDWR);
    strangers_.pop_front();
  }

  /// Until the next `time_out_strangers`: the connection still waits, and would wake the loop again at once.
  void pause_for_room() {
    if (!strangers_.empty()) drop_oldest_stranger();
    remove_from_loop();
  }

  Multiplexer& multiplexer_;
  ListeningSocket listening_;
  std::size_t most_strangers_ = most_strangers();
  std::deque<Stranger> strangers_;  ///< The oldest first.
};

Multiplexer::Multiplexer(caf::actor_system& system, TlsContext tls, OnRefusal on_refusal)
    : default_multiplexer(&system), tls_(std::move(tls)), on_refusal_(std::move(on_refusal)) {}

Multiplexer::~Multiplexer() = default;

Multiplexer& Multiplexer::of(caf::io::middleman& middleman) { return static_cast<Multiplexer&>(middleman.backend()); }

void Multiplexer::run() {
  // OpenSSL raises it by writing to a peer that has gone, which would end a program that does not ignore it.
  sigset_t broken_pipe;
  sigemptyset(&broken_pipe);
  sigaddset(&broken_pipe, SIGPIPE);
  pthread_sigmask(SIG_BLOCK, &broken_pipe, nullptr);
  default_multiplexer::run();
}

caf::io::scribe_ptr Multiplexer::scribe_for(Descriptor socket, Side side) {
  if (tls_.is_given()) return new_tls_scribe(*this, std::move(socket), tls_, side);
  const std::optional<uid_t> user = peer_user(socket.number(), side);
  if (user == geteuid()) return new_scribe(socket.release());
  if (user && on_refusal_)
    on_refusal_(
        fmt::format("a process of user {} was turned away; without TLS, a run and its workers have one user", *user));
  return nullptr;
}

caf::expected<caf::io::scribe_ptr> Multiplexer::new_tcp_scribe(const std::string& host, std::uint16_t port) {
  const caf::expected<int> socket = caf::io::network::new_tcp_connection(host, port);
  if (!socket) return socket.error();
  if (caf::io::scribe_ptr scribe = scribe_for(Descriptor(*socket), Side::connecting)) return scribe;
  return caf::sec::cannot_connect_to_node;
}

caf::io::doorman_ptr Multiplexer::new_doorman(int socket) {
  const auto doorman = caf::make_counted<Doorman>(*this, socket);
  // This runs on another thread than the loop.
  post([this, doorman] { doormen_.push_back(doorman); });
  return doorman;
}

void Multiplexer::time_out_strangers(std::chrono::seconds patience) {
  for (const caf::intrusive_ptr<Doorman>& doorman : doormen_) doorman->time_out_strangers(patience);
}

std::unique_ptr<caf::io::middleman> new_middleman(caf::actor_system& system, const TlsContext& tls,
                                                  const Multiplexer::OnRefusal& on_refusal) {
  return std::make_unique<Middleman>(system, tls, on_refusal);
}

}  // namespace lento
