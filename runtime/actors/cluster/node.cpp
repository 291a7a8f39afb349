#include <random>
#include <set>
#include <unistd.h>

#include <caf/io/middleman.hpp>
#include <caf/io/publish.hpp>
#include <fmt/format.h>

#include "runtime/actors/cluster/multiplexer.hpp"
#include "runtime/actors/cluster/node.hpp"
#include "runtime/actors/ordered_scheduler.hpp"
#include "runtime/base/resources.hpp"
#include <lento/runtime/log/output.hpp>

namespace lento {
namespace {

std::mutex& start_mutex() {
  static std::mutex mutex;
  return mutex;
}

/// Takes part in the start of an actor system, in the last place among its modules, which CAF 0.17 leaves free.
class StartUp final : public caf::actor_system::module {
 public:
  explicit StartUp(caf::actor_system& system) : system_(system) {}

  /// If a thread fails to start after all, because another program took it meanwhile, CAF would now hang for ever.
  ~StartUp() override {
    if (has_stopped_) return;
    try {
      throw NoThreads();
    } catch (const NoThreads&) {
      std::terminate();
    }
  }
  StartUp(const StartUp&) = delete;
  StartUp& operator=(const StartUp&) = delete;

  /// CAF makes a node's id of its MAC addresses, root disk and process id. Containers can share all three, and then
  /// take one another's actors for their own. There is no setter, but no actor exists yet.
  void init(caf::actor_system_config& /*config*/) override {
    if (!system_.has_middleman()) return;
    std::random_device random;
    caf::node_id::default_data::host_id_type host{};
    for (std::uint8_t& byte : host) byte = static_cast<std::uint8_t>(random());
    const_cast<caf::node_id&>(system_.node()) = caf::make_node_id(static_cast<std::uint32_t>(getpid()), host);
  }

  void start() override {}
  void stop() override { has_stopped_ = true; }
  [[nodiscard]] id_t id() const override { return network_manager; }
  void* subtype_ptr() override { return this; }

 private:
  caf::actor_system& system_;
  bool has_stopped_ = false;
};

}  // namespace

Node::Config::Config(unsigned threads, Timing timing, bool networked, const TlsContext& tls,
                     const std::function<void(const std::string&)>& on_notice) {
  // The clock and the printer; the multiplexer, the connector and the SocketWatch.
  const unsigned helpers = 2U + (networked ? 3U : 0U);
  workers = startable_threads(helpers + 1, helpers + threads) - helpers;
  // The default scheduler polls, which costs a third of a core while a live run idles.
  set("scheduler.policy", caf::atom("sharing"));
  set("scheduler.max-threads", workers);
  set("scheduler.max-throughput", 4);  // Messages an actor handles before others get a turn.
  if (timing != Timing::live) use_ordered_scheduler(*this);
  module_factories.emplace_back([](caf::actor_system& system) { return std::make_unique<StartUp>(system).release(); });
  if (!networked) return;
  add_message_types<caf::id_block::lento_messages>();
  module_factories.emplace_back(
      [tls, on_notice](caf::actor_system& system) { return new_middleman(system, tls, on_notice).release(); });
  // Without these a frozen peer is never noticed.
  set("middleman.heartbeat-interval", caf::timespan(heartbeat_interval));
  set("middleman.connection-timeout", caf::timespan(caf_timeout));
  set("middleman.workers", 0);  // They would queue behind the agents.
}

Node::Node(unsigned threads, Timing timing, bool networked, const TlsContext& tls,
           const std::function<void(const std::string&)>& on_notice)
    : starting_(start_mutex()), config_(threads, timing, networked, tls, on_notice), system_(config_) {
  if (networked) sockets_.emplace(system_.middleman());
  starting_.unlock();
  MemoryReserve::of_runs().hold();
  if (config_.workers < threads && on_notice)
    on_notice(fmt::format("the limits of this process allow only {} of {} threads", config_.workers, threads));
}

Node::~Node() {
  system_.await_all_actors_done();
  if (sockets_) sockets_->hang_up();
}

std::uint16_t Node::publish(const caf::actor& actor, const Endpoint& endpoint) {
  const auto port = caf::io::publish(actor, endpoint.port, endpoint.host.c_str(), true);
  if (!port) throw RunError(fmt::format("cannot listen at {}: {}", to_string(endpoint), system_.render(port.error())));
  return *port;
}

caf::actor Node::connect(const Endpoint& endpoint) {
  caf::actor found;
  const caf::scoped_actor self(system_);
  const caf::duration patience =
      sockets_.value().spares(endpoint.port) ? caf::duration(caf::infinite) : caf::duration(2 * connection_timeout);
  self->request(system_.middleman().actor_handle(), patience, caf::connect_atom_v, endpoint.host, endpoint.port)
      .receive([&](const caf::node_id&, const caf::strong_actor_ptr& actor,
                   const std::set<std::string>&) { found = caf::actor_cast<caf::actor>(actor); },
               [](const caf::error&) {});
  return found;
}

}  // namespace lento
