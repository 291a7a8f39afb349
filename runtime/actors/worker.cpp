#include <array>
#include <cstdlib>
#include <future>
#include <thread>
#include <unistd.h>

#include <fmt/format.h>

#include "runtime/actors/cluster/node.hpp"
#include "runtime/actors/process/process_actor.hpp"
#include "runtime/base/resources.hpp"
#include <lento/runtime/actors/worker.hpp>
#include <lento/runtime/log/output.hpp>

namespace lento {
namespace {

constexpr std::chrono::milliseconds poll_interval(50);

std::string default_worker_name() {
  std::array<char, 256> host{};
  gethostname(host.data(), host.size() - 1);
  return fmt::format("{}/{}", host.data(), getpid());
}

bool is_interrupted(const WorkerOptions& options) { return options.interrupted && options.interrupted(); }

/// This machine's address, once the supervisor listens. Nothing if interrupted before.
std::optional<std::string> await_supervisor(const Endpoint& supervisor, const WorkerOptions& options) {
  const auto deadline = std::chrono::steady_clock::now() + options.patience;
  for (bool first = true; !is_interrupted(options); first = false) {
    if (auto own_host = knock(supervisor)) return own_host;
    if (first && options.on_notice) options.on_notice("waiting for the supervisor at " + to_string(supervisor));
    if (std::chrono::steady_clock::now() >= deadline)
      throw RunError(fmt::format("no supervisor answered at {} within {} s; check --join, or raise --wait",
                                 to_string(supervisor), options.patience.count()));
    std::this_thread::sleep_for(4 * poll_interval);
  }
  return std::nullopt;
}

SupervisorHandle connect_to_supervisor(Node& node, const Endpoint& endpoint, bool with_tls) {
  for (int attempt = 0; attempt < connection_attempts; ++attempt) {
    if (const caf::actor found = node.connect(endpoint)) return caf::actor_cast<SupervisorHandle>(found);
    std::this_thread::sleep_for(poll_interval);
  }
  throw RunError(fmt::format("the supervisor at {} turned this worker away; {}", to_string(endpoint),
                             with_tls
                                 ? "both need TLS certificates signed by the same --tls-ca"
                                 : "start the worker as the same user, and the run with --listen and not --processes; "
                                   "if the run uses TLS, give --tls-ca, --tls-cert and --tls-key"));
}

}  // namespace

void run_worker(const WorkerOptions& options) { run_worker_speaking(protocol_version, options); }

void run_worker_speaking(std::uint32_t protocol, const WorkerOptions& options) {
  const char* run_key = std::getenv(RunKey::variable);
  const bool is_child = run_key != nullptr;
  const TlsContext tls = is_child ? TlsContext(RunKey{run_key}) : TlsContext(options.credentials, options.on_notice);
  const Endpoint supervisor_at = checked_endpoint("--join", options.join, options.credentials);
  Endpoint own;
  if (!options.listen.empty())
    require_bindable(own = checked_endpoint("--listen", options.listen, options.credentials));
  const std::optional<std::string> own_host = await_supervisor(supervisor_at, options);
  if (!own_host) return;
  if (own.host.empty() || own.host == "0.0.0.0" || own.host == "::") own.host = *own_host;

  std::promise<std::string> failure;
  std::future<std::string> ended = failure.get_future();
  // The timing is not known yet. With no supervisor among its actors, passes suit a live run too.
  Node node(threads_or_default(options.threads), Timing::rounds, true, tls, options.on_notice);
  // On one machine the end of the supervisor closes its sockets, so a silent one is only suspended, as by Ctrl-Z. Only
  // a child knows even before the handshake that it is the supervisor who listens there.
  if (is_child) node.never_time_out(supervisor_at);
  const SupervisorHandle supervisor = connect_to_supervisor(node, supervisor_at, options.credentials.given());
  if (is_loopback(supervisor_at)) node.never_time_out(supervisor_at);
  const ProcessHandle process =
      spawn_process(node.system(), supervisor, options.own, [&](const std::string& text) { failure.set_value(text); });
  try {
    own.port = node.publish(caf::actor_cast<caf::actor>(process), own);
    caf::send_as(process, supervisor, Join{protocol, options.name.empty() ? default_worker_name() : options.name, own});
  } catch (const RunError& error) {
    caf::anon_send(process, Dismissal{error.what()});
  }
  while (ended.wait_for(poll_interval) != std::future_status::ready) {
    if (is_interrupted(options)) caf::anon_send(process, Dismissal{});
  }
  if (const std::string text = ended.get(); !text.empty()) throw RunError(text);
}

}  // namespace lento
