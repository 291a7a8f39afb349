#include <deque>
#include <map>
#include <set>
#include <utility>

#include <fmt/format.h>

#include "agents/rules/rule.hpp"
#include "runtime/actors/agent/agent_actor.hpp"
#include "runtime/actors/cluster/node.hpp"
#include "runtime/actors/cluster/outbox.hpp"
#include "runtime/actors/cluster/pieces.hpp"
#include "runtime/actors/process/process_actor.hpp"
#include "runtime/scenario/memory.hpp"

namespace lento {
namespace {

/// All that the agents' addresses lead to. It lasts until the last of them has ended.
struct Mailboxes {
  Mailboxes(const ProcessSetup& setup, const ProcessHandle& process)
      : settings(setup.settings), inboxes(setup.agents.size()), log(settings, setup.agents.size(), process) {
    agents.reserve(inboxes.size());
    while (outboxes.size() < setup.processes) outboxes.emplace_back(process);
  }

  RunSettings settings;
  std::vector<Inbox> inboxes;
  std::vector<AgentHandle> agents;
  std::deque<Outbox> outboxes;  ///< By process.
  LogQueue log;
};

class ProcessActor final : public ProcessHandle::base {
 public:
  ProcessActor(caf::actor_config& config, SupervisorHandle supervisor, const OwnCode* own,
               std::function<void(const std::string&)> on_end)
      : ProcessHandle::base(config), supervisor_(std::move(supervisor)), own_(*own), on_end_(std::move(on_end)) {}

  behavior_type make_behavior() override {
    keep_exception_text(*this);
    set_error_handler([](caf::error&) {});  // Bounces from a peer that has gone, which its down message covers.
    set_down_handler([this](const caf::down_msg& down) { on_down(down.source); });
    monitor(supervisor_);
    return {
        [this](LogBlock& block) { send_bulk(*this, supervisor_, std::move(block)); },
        [this](const Batch& batch) { deliver(batch); },
        [this](Flush) { flush(); },
        [this](ProcessSetup& setup) { set_up(setup); },
        [this](Grant& grant) { pass_down(grant); },
        [this](Greeting greeting, const caf::strong_actor_ptr& peer) { meet(greeting.process, peer); },
        [this](const Failure& failure) { send(supervisor_, failure); },
        [this](const Dismissal& dismissal) {
          failure_ = dismissal.failure;
          dismissed_ = true;
          quit();
        },
        [this](const Piece<Batch>& piece) {
          if (auto batch = pieces_.add(current_sender(), piece)) deliver(*batch);
        },
        [this](const Piece<ProcessSetup>& piece) {
          if (auto setup = pieces_.add(current_sender(), piece)) set_up(*setup);
        },
        [this](const Piece<Grant>& piece) {
          if (auto grant = pieces_.add(current_sender(), piece)) pass_down(*grant);
        },
    };
  }

  void on_exit() override {
    if (!dismissed_ && failure_.empty()) failure_ = failure_of(*this);
    if (!dismissed_) send(supervisor_, Failure{failure_});
    if (mail_) {
      for (const AgentHandle& agent : mail_->agents) caf::anon_send_exit(agent, caf::exit_reason::user_shutdown);
    }
    if (on_end_) on_end_(failure_);
    mail_.reset();
    peers_.clear();
    supervisor_ = nullptr;
  }

 private:
  std::vector<Address*> addresses_of(std::span<const Location> agents) {
    std::vector<Address*> addresses;
    addresses.reserve(agents.size());
    for (const auto& [process, index] : agents)
      addresses.push_back(process == id_ ? &mail_->inboxes.at(index) : &mail_->outboxes.at(process).address(index));
    return addresses;
  }

  void deliver(const Batch& batch) {
    if (!mail_) return;  // From a quicker newcomer to a live run.
    open_batch(batch, [this](std::uint32_t index, Letter letter) {
      mail_->inboxes.at(index).post(std::move(letter), context());
    });
  }

  void take_own_code(const RunSettings& settings) {
    if (const std::string missing = missing_code(settings.rules.selection, settings.law, own_); !missing.empty())
      throw RunError("the run has " + missing + ", whose code this worker lacks; give it in WorkerOptions::own");
    if (!rule_of(settings.rules.selection).needs_own_code) own_.rule = {};
    if (settings.law != Law::own) own_.law = {};
  }

  void set_up(ProcessSetup& setup) {
    RunSize size{.agents = setup.agents.size(), .axes = static_cast<int>(setup.settings.dimension)};
    for (const AgentSetup& agent : setup.agents) size.links += agent.sources.size();
    require_memory_for_run({}, size);
    take_own_code(setup.settings);
    id_ = setup.process;
    mail_ = std::make_shared<Mailboxes>(setup, caf::actor_cast<ProcessHandle>(this));
    for (std::uint32_t index = 0; index < setup.agents.size(); ++index) {
      const std::vector<Location> listeners = std::move(setup.listeners[index]);
      const AgentSetup agent = std::move(setup.agents[index]);
      const AgentMail mail{{mail_, &mail_->inboxes[index]}, addresses_of(listeners), {mail_->log, index}};
      const MakeHost make_host = [&] { return Host(mail_->settings, agent, own_); };
      mail_->agents.push_back(spawn_agent(system(), make_host, mail, setup.first_step));
    }
    // A live run that is under way does not wait for a peer, which may be the next to be given up on.
    const bool rejoins = setup.first_step > 0;
    unanswered_ = rejoins ? 0 : setup.peers.size();
    if (unanswered_ == 0) send(supervisor_, Ready{});
    for (const Peer& peer : setup.peers) connect(peer, connection_attempts);
  }

  void connect(const Peer& peer, int attempts) {
    constexpr std::chrono::seconds patience(5);
    const auto retry = [this, peer, attempts] {
      if (attempts > 1) return connect(peer, attempts - 1);
      if (unanswered_ == 0) return;
      failure_ = fmt::format("the worker at {} cannot be reached; workers must be able to connect to one another",
                             to_string(peer.endpoint));
      quit();
    };
    request(system().middleman().actor_handle(), patience, caf::connect_atom_v, peer.endpoint.host, peer.endpoint.port)
        .then(
            [this, peer, retry](const caf::node_id&, const caf::strong_actor_ptr& other, const std::set<std::string>&) {
              if (!other) return retry();
              send(caf::actor_cast<ProcessHandle>(other), Greeting{id_}, caf::actor_cast<caf::strong_actor_ptr>(this));
              meet(peer.process, other);
              if (unanswered_ == 0) return;
              --unanswered_;
              if (unanswered_ == 0) send(supervisor_, Ready{});
            },
            [retry](const caf::error&) { retry(); });
  }

  void meet(ProcessId process, const caf::strong_actor_ptr& peer) {
    monitor(peers_[process] = caf::actor_cast<ProcessHandle>(peer));
    if (mail_) flush();
  }

  void on_down(const caf::actor_addr& actor) {
    if (actor == supervisor_.address()) {
      failure_ = "the supervisor is gone or out of reach";
      return quit();
    }
    pieces_.forget(actor);
    std::erase_if(peers_, [&](const auto& peer) {
      if (peer.second.address() == actor) send(supervisor_, PeerLost{peer.first});
      return peer.second.address() == actor;
    });
  }

  void flush() {
    for (ProcessId process = 0; process < mail_->outboxes.size(); ++process) {
      const auto peer = peers_.find(process);
      // Rounds wait for a peer's greeting; a live run treats an absent peer as a dead radio.
      if (peer == peers_.end() && mail_->settings.timing != Timing::live) continue;
      Batch batch = mail_->outboxes[process].take();
      if (peer != peers_.end() && !batch.bytes.empty()) send_bulk(*this, peer->second, std::move(batch));
    }
  }

  void pass_down(Grant& grant) {
    if (!timetable_) origin_ = std::chrono::steady_clock::now() - std::chrono::nanoseconds(grant.elapsed_nanoseconds);
    if (!grant.timetable.orders.empty()) timetable_ = std::make_shared<const Timetable>(std::move(grant.timetable));
    // A live run counts no letters, so there the newest list is the best.
    const Step from_step = mail_->settings.timing == Timing::live ? 0 : granted_;
    granted_ = grant.until;
    for (const auto& [agent, senders, listeners] : grant.audiences)
      mail_->inboxes.at(agent.index)
          .post(std::make_unique<NextAudience>(NextAudience{from_step, senders, addresses_of(listeners)}));
    const auto shared = caf::make_counted<SharedGrant>(grant.until, timetable_, origin_);
    for (Inbox& inbox : mail_->inboxes) inbox.post(shared, context());
  }

  SupervisorHandle supervisor_;
  OwnCode own_;
  std::function<void(const std::string&)> on_end_;
  std::shared_ptr<Mailboxes> mail_;
  std::map<ProcessId, ProcessHandle> peers_;
  Pieces pieces_;
  ProcessId id_ = 0;
  Step granted_ = 0;
  std::shared_ptr<const Timetable> timetable_;
  std::chrono::steady_clock::time_point origin_;
  std::size_t unanswered_ = 0;
  std::string failure_;
  bool dismissed_ = false;
};

}  // namespace

ProcessHandle spawn_process(caf::actor_system& system, const SupervisorHandle& supervisor, const OwnCode& own,
                            std::function<void(const std::string&)> on_end) {
  return system.spawn<ProcessActor>(supervisor, &own, std::move(on_end));
}

}  // namespace lento
