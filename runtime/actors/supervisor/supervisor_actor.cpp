#include <algorithm>
#include <deque>

#include <fmt/format.h>

#include "runtime/actors/cluster/endpoint.hpp"
#include "runtime/actors/cluster/pieces.hpp"
#include "runtime/actors/process/process_actor.hpp"
#include "runtime/actors/supervisor/supervisor_actor.hpp"
#include "runtime/base/hurry.hpp"

namespace lento {
namespace {

class SupervisorActor final : public SupervisorHandle::base {
 public:
  SupervisorActor(caf::actor_config& config, RunState* run)
      : SupervisorHandle::base(config),
        run_(*run),
        pacer_(run->pacer),
        settings_(pacer_.settings()),
        processes_(pacer_.placement().members.size()) {}

  behavior_type make_behavior() override {
    keep_exception_text(*this);
    set_error_handler([](caf::error&) {});  // Bounces from a worker that has gone, which its down message covers.
    set_default_handler(caf::drop);
    set_down_handler([this](const caf::down_msg& down) {
      pieces_.forget(down.source);
      if (const std::optional<ProcessId> id = id_of(down.source))
        lose(*id, "was lost: it ended, froze or is out of reach");
    });
    pacer_.start();
    if (run_.hosts_agents)
      assign(0, spawn_process(system(), caf::actor_cast<SupervisorHandle>(this), run_.plan.scenario.own), {});
    return {
        [this](LogBlock& block) { collect(block); },
        [this](Join& join) { admit(std::move(join)); },
        [this](Ready) { welcome(); },
        [this](const Failure& failure) { on_failure(failure); },
        [this](PeerLost lost) { on_peer_lost(lost.process); },
        [this](Order& order) {
          pacer_.switch_leaders(std::move(order), live_step());
          grant_if_needed();
        },
        [this](const NewInput& request) {
          pacer_.set_input(request.input, live_step());
          grant_if_needed();
        },
        [this](const Halt& halt) { end(halt); },
        [this](const Piece<LogBlock>& piece) {
          if (auto block = pieces_.add(current_sender(), piece)) collect(*block);
        },
    };
  }

  void on_exit() override {
    if (ending_.status == Status::failed && ending_.failure.empty()) ending_.failure = failure_of(*this);
    for (const Process& process : processes_) {
      if (process.handle)
        send(process.handle, Dismissal{ending_.failure.empty() ? "" : "the run failed: " + ending_.failure});
    }
    processes_.clear();
    run_.ended.set_value(ending_);
  }

 private:
  using Clock = std::chrono::steady_clock;

  struct Process {
    ProcessHandle handle;  ///< Null while no worker has this part.
    Join worker;           ///< No name for this process.
    Step first_step = 0;
    bool ready = false;
    std::deque<LogBlock> blocks;
  };

  void end(Halt ending) {
    ending_ = std::move(ending);
    quit();
  }

  /// Only a live run's log may hold them: the others have to be the same on any number of processes.
  void notice(const std::string& text) {
    if (run_.on_notice) run_.on_notice(text);
    if (is_live() && run_.started) pacer_.recorder().warn(text);
  }

  [[nodiscard]] bool is_live() const { return settings_.timing == Timing::live; }
  [[nodiscard]] bool is_local(ProcessId id) const { return run_.hosts_agents && id == 0; }
  [[nodiscard]] std::int64_t elapsed_nanoseconds() const {
    return std::chrono::nanoseconds(Clock::now() - origin_).count();
  }

  [[nodiscard]] Step live_step() const {
    return std::max(pacer_.step(),
                    is_live() && run_.started ? elapsed_nanoseconds() / settings_.period_nanoseconds : 0);
  }

  [[nodiscard]] std::optional<ProcessId> id_of(const caf::actor_addr& actor) const {
    const auto found = std::find_if(processes_.begin(), processes_.end(), [&](const Process& process) {
      return process.handle && process.handle.address() == actor;
    });
    return found != processes_.end() ? std::optional(static_cast<ProcessId>(found - processes_.begin())) : std::nullopt;
  }

  [[nodiscard]] std::optional<ProcessId> sender_process() {
    return id_of(caf::actor_cast<caf::actor_addr>(current_sender()));
  }

  [[nodiscard]] std::string name_of_process(ProcessId id) const {
    return is_local(id) ? "this process" : "worker " + in_quotes(processes_[id].worker.name);
  }

  void admit(Join join) {
    // Containers can share a host name and a process id.
    const auto is_namesake = [&](const Process& one) { return one.handle && one.worker.name == join.name; };
    if (std::any_of(processes_.begin(), processes_.end(), is_namesake)) join.name += " at " + to_string(join.endpoint);
    const auto process = caf::actor_cast<ProcessHandle>(current_sender());
    const auto free =
        std::find_if(processes_.begin(), processes_.end(), [](const Process& one) { return !one.handle; });
    std::string objection = free == processes_.end() ? "the run has all its workers" : "";
    if (join.protocol != protocol_version) {
      objection =
          fmt::format("it speaks protocol version {} and the supervisor version {}; install the same Lento on both",
                      join.protocol, protocol_version);
    }
    if (!objection.empty()) {
      const std::string text = fmt::format("worker {} was turned away: {}", in_quotes(join.name), objection);
      notice(text);
      return send(process, Dismissal{text});
    }
    notice(fmt::format("worker {} joined", in_quotes(join.name)));
    assign(static_cast<ProcessId>(free - processes_.begin()), process, join);
  }

  void assign(ProcessId id, const ProcessHandle& handle, const Join& worker) {
    const Step first_step = run_.started ? (live_step() / settings_.block_steps + 2) * settings_.block_steps : 0;
    const Placement& placement = pacer_.placement();
    ProcessSetup setup{settings_, id, static_cast<ProcessId>(processes_.size()), first_step,
                       setups_of(run_.plan, placement.members[id], pacer_.states(), pacer_.order())};
    setup.listeners.resize(setup.agents.size());
    // Agents that move get theirs with each grant.
    for (const Link& link : run_.plan.has_positions() ? std::span<const Link>() : run_.plan.graph().links()) {
      if (const Location source = placement.locations[link.source]; source.process == id)
        setup.listeners[source.index].push_back(placement.locations[link.target]);
    }
    for (ProcessId other = 0; other < processes_.size(); ++other) {
      if (processes_[other].handle && !is_local(other))
        setup.peers.push_back({other, processes_[other].worker.endpoint});
    }
    processes_[id] = {handle, worker, first_step, false, std::move(processes_[id].blocks)};
    monitor(handle);
    send_bulk(*this, handle, std::move(setup));
  }

  void welcome() {
    if (!sender_process()) return;
    const ProcessId id = *sender_process();
    processes_[id].ready = true;
    if (run_.hosts_agents && id != 0) {
      send(processes_[0].handle, Greeting{id}, caf::actor_cast<caf::strong_actor_ptr>(processes_[id].handle));
      send(processes_[id].handle, Greeting{0}, caf::actor_cast<caf::strong_actor_ptr>(processes_[0].handle));
    }
    if (run_.started) return send_grant(id, pacer_.whole_grant());
    if (!std::all_of(processes_.begin(), processes_.end(), [](const Process& process) { return process.ready; }))
      return;
    // Leaves the agents time to get their first grant before their first deadline.
    origin_ = Clock::now() + std::chrono::milliseconds(20) + run_.plan.graph().agents() * std::chrono::microseconds(20);
    run_.started = true;
    send_to_all(pacer_.whole_grant());
  }

  void send_grant(ProcessId id, const Grant& grant) {
    Grant own{grant.until, grant.timetable, elapsed_nanoseconds()};
    std::copy_if(grant.audiences.begin(), grant.audiences.end(), std::back_inserter(own.audiences),
                 [&](const Audience& audience) { return audience.agent.process == id; });
    if (processes_[id].ready) send_bulk(*this, processes_[id].handle, std::move(own));
  }

  void send_to_all(const Grant& grant) {
    for (ProcessId id = 0; id < processes_.size(); ++id) send_grant(id, grant);
  }

  void grant_if_needed() {
    if (const std::optional<Grant> grant = run_.started ? pacer_.next_grant() : std::nullopt) send_to_all(*grant);
  }

  void lose(ProcessId id, const std::string& why) {
    const std::string text = fmt::format("{} {}", name_of_process(id), why);
    if (is_local(id) || (run_.started && !is_live())) return end({Status::failed, text});
    const std::string until = run_.hosts_agents ? "" : " until a worker takes its place";
    notice(text + (run_.started ? "; its agents count as crashed" + until : ""));
    send(processes_[id].handle, Dismissal{text});
    processes_[id].handle = nullptr;
    processes_[id].ready = false;
    if (!run_.started) return;
    const auto will_log = [&](const Process& process) { return process.ready && process.first_step < settings_.steps; };
    if (std::none_of(processes_.begin(), processes_.end(), will_log))
      return end({Status::failed, text + ", and no worker is left"});
    record_complete_blocks();
  }

  void on_failure(const Failure& failure) {
    const std::optional<ProcessId> id = sender_process();
    if (!id) return;
    if (failure.agent < run_.plan.graph().agents())
      return end({Status::failed, agent_failure(run_.plan, failure.agent, failure.step, failure.what)});
    lose(*id, "failed: " + failure.what);
  }

  void on_peer_lost(ProcessId id) {
    const std::optional<ProcessId> teller = sender_process();
    // A live run goes on: the agents on either side notice the silence themselves.
    if (teller && !(run_.started && is_live()) && id < processes_.size() && processes_[id].ready)
      lose(id, "was lost: " + name_of_process(*teller) + " no longer reaches it");
  }

  void collect(LogBlock& block) {
    if (!sender_process()) return;
    processes_[*sender_process()].blocks.push_back(std::move(block));
    record_complete_blocks();
  }

  void record_complete_blocks() {
    const auto has_block = [&](const Process& process) {
      return !process.blocks.empty() && process.blocks.front().first_step == pacer_.step();
    };
    const auto is_awaited = [&](const Process& process) {
      return process.handle && process.first_step <= pacer_.step() && !has_block(process);
    };
    const Hurry hurry([this] { return run_.hurried.load(); });
    const auto is_ahead = [&](const Process& process) { return !process.blocks.empty(); };
    while (std::any_of(processes_.begin(), processes_.end(), is_ahead) &&
           std::none_of(processes_.begin(), processes_.end(), is_awaited)) {
      std::vector<std::optional<LogBlock>> by_process(processes_.size());
      for (ProcessId id = 0; id < processes_.size(); ++id) {
        if (!has_block(processes_[id])) continue;
        by_process[id] = std::move(processes_[id].blocks.front());
        processes_[id].blocks.pop_front();
      }
      pacer_.record(by_process, live_step());
      run_.recorded = pacer_.step();
      if (pacer_.is_over()) return end({Status::done, ""});
      if (is_live() && lag_watch_.is_hopeless(elapsed_nanoseconds(), pacer_.step() * settings_.period_nanoseconds)) {
        return end({Status::failed,
                    "the run falls ever further behind the clock; raise period, or use fewer agents, more cores or "
                    "quicker subscriptions"});
      }
      grant_if_needed();
    }
  }

  RunState& run_;
  Pacer& pacer_;
  const RunSettings& settings_;
  std::vector<Process> processes_;
  Pieces pieces_;
  Clock::time_point origin_;
  LagWatch lag_watch_;
  Halt ending_{Status::failed, ""};
};

}  // namespace

SupervisorHandle spawn_supervisor(caf::actor_system& system, RunState& run) {
  return system.spawn<SupervisorActor>(&run);
}

}  // namespace lento
