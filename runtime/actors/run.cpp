#include <functional>

#include <fmt/format.h>

#include "runtime/actors/cluster/local_workers.hpp"
#include "runtime/actors/cluster/node.hpp"
#include "runtime/actors/supervisor/supervisor_actor.hpp"
#include "runtime/base/folder_claim.hpp"
#include "runtime/base/resources.hpp"
#include "runtime/scenario/checks.hpp"
#include "runtime/scenario/memory.hpp"
#include <lento/runtime/actors/run.hpp>

namespace lento {
namespace {

ProcessId processes_for(const Plan& plan, const RunOptions& options) {
  if (options.workers > 0 && options.processes > 1)
    throw InputError({}, "--processes and --workers are both given",
                     "use the first for one machine, or the second for several");
  if ((options.workers > 0) == options.listen.empty())
    throw InputError({}, "--listen and --workers need each other",
                     "give both, as in --listen 127.0.0.1:4242 --workers 2");
  constexpr unsigned most_processes = 1024;
  const ProcessId processes = options.workers > 0 ? options.workers : options.processes;
  if (const ProcessId most = std::min(plan.graph().agents(), most_processes); processes == 0 || processes > most) {
    throw InputError({}, fmt::format("{} processes cannot share {} agents", processes, plan.graph().agents()),
                     fmt::format("use from 1 to {}", most));
  }
  require_runnable(plan, options.workers > 0);
  const std::string lacking = missing_code(plan.rules.selection, plan.scenario.law, {});
  if (options.processes > 1 && !lacking.empty() && options.worker_program.filename() == "lento") {
    throw InputError({}, "the workers of the program lento lack the code of " + lacking,
                     "use threads, or a worker_program that gives it to run_worker");
  }
  if (options.workers == 0) require_memory_for_run(plan.scenario.places.of("network"), size_of(plan));
  return processes;
}

}  // namespace

struct Run::Parts {
  template <class Request>
  void tell(Request request) {
    const std::scoped_lock lock(mutex);
    if (supervisor) caf::anon_send(supervisor, std::move(request));
  }

  std::optional<FolderClaim> claim;
  std::optional<RunState> state;
  std::shared_future<Halt> ended;
  std::optional<LocalWorkers> workers;
  std::optional<Node> node;
  std::mutex mutex;  ///< Guards `supervisor`, which must not outlive `node`.
  SupervisorHandle supervisor;
  std::optional<Summary> summary;
};

Run::Run(Scenario scenario, const RunOptions& options) : Run(make_plan(std::move(scenario)), options) {}

Run::Run(Plan plan, const RunOptions& options) : parts_(std::make_unique<Parts>()) {
  const ProcessId processes = processes_for(plan, options);
  const std::optional<RunKey> key = options.processes > 1 ? std::optional(RunKey::random()) : std::nullopt;
  const TlsContext tls =
      key ? TlsContext(*key) : TlsContext(options.workers > 0 ? options.credentials : Credentials(), options.on_notice);
  std::optional<Endpoint> endpoint;
  if (options.workers > 0) endpoint = checked_endpoint("--listen", options.listen, options.credentials);
  if (options.processes > 1) endpoint = Endpoint{"127.0.0.1", 0};
  if (options.workers > 0) require_bindable(*endpoint);

  const unsigned agent_threads = threads_or_default(options.threads, std::max(1U, options.processes));
  // The supervisor writes files and calls subscriptions, which must not take the thread that a live agent is due on.
  const unsigned threads = agent_threads + (plan.scenario.timing == Timing::live ? 1 : 0);
  Node& node = parts_->node.emplace(threads, plan.scenario.timing, endpoint.has_value(), tls, options.on_notice);
  if (!options.out.empty()) parts_->claim.emplace(options.out, options.force);
  RunState& state = parts_->state.emplace(std::move(plan), options, processes);
  parts_->ended = state.ended.get_future();
  {
    const std::scoped_lock lock(parts_->mutex);  // A subscription may call back at once.
    parts_->supervisor = spawn_supervisor(node.system(), state);
  }
  if (!endpoint) return;
  try {
    endpoint->port = node.publish(caf::actor_cast<caf::actor>(parts_->supervisor), *endpoint);
    if (key) {
      parts_->workers.emplace(options.worker_program, *endpoint, *key, processes - 1, agent_threads);
    } else if (options.on_notice) {
      options.on_notice(fmt::format("waiting for {} workers at {}", processes, to_string(*endpoint)));
    }
  } catch (const std::exception& error) {
    parts_->tell(Halt{Status::failed, error.what()});
  }
}

Run::~Run() {
  try {
    stop([] { return true; });
  } catch (const std::exception&) {
    // Whoever wants to know how it ended calls stop().
  }
}

const Network& Run::network() const { return parts_->state->plan.network(); }

double Run::time() const { return parts_->state->plan.time_of(parts_->state->recorded); }

void Run::switch_leaders(const Phase& phase) {
  const Plan& plan = parts_->state->plan;
  parts_->tell(order_for(plan, plan_phase(plan, phase)));
}

void Run::set_input(const Value& input) {
  const Places nowhere;
  parts_->tell(NewInput{Checks(parts_->state->plan, nowhere).value("input", input)});
}

bool Run::wait_for(std::chrono::milliseconds patience) {
  if (parts_->workers && !parts_->state->started && parts_->workers->any_ended()) {
    parts_->tell(Halt{Status::failed, "a local worker ended before the run could start"});
  }
  return parts_->ended.wait_for(patience) == std::future_status::ready;
}

Summary Run::stop(const std::function<bool()>& hurry) {
  if (parts_->summary) return *parts_->summary;
  parts_->state->hurried = hurry && hurry();
  parts_->tell(Halt{});
  const Halt ending = parts_->ended.get();
  {
    const std::scoped_lock lock(parts_->mutex);
    parts_->supervisor = nullptr;
  }
  parts_->workers.reset();
  // Ending a million actors takes seconds. In a hurry that is left to the destructor, unless workers wait to hear.
  if (!parts_->state->hurried || !parts_->state->hosts_agents) parts_->node.reset();
  const auto hurried = [&] { return ending.status == Status::failed || (hurry && hurry()); };
  parts_->summary = parts_->state->pacer.recorder().finish(ending.status, ending.failure, hurried);
  parts_->claim.reset();
  return *parts_->summary;
}

Summary run(Scenario scenario, const RunOptions& options) {
  if (!scenario.duration && scenario.timing == Timing::live)
    throw InputError({}, "a live run without a duration never ends", "give it one, or start it as a lento::Run");
  Run running(std::move(scenario), options);
  while (!running.wait_for(std::chrono::milliseconds(100))) {
  }
  Summary summary = running.stop();
  if (summary.status == Status::failed) throw RunError(summary.failure);
  return summary;
}

}  // namespace lento
