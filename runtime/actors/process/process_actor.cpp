#include <map>
#include <set>
#include <utility>

#include <fmt/format.h>

#include "runtime/actors/agent/agent_actor.hpp"
#include "runtime/actors/cluster/node.hpp"
#include "runtime/actors/process/process_actor.hpp"

namespace lento {
namespace {

class CrewActor final : public CrewHandle::base {
 public:
  CrewActor(caf::actor_config& config, SupervisorHandle supervisor, std::function<void(const std::string&)> on_end)
      : CrewHandle::base(config), supervisor_(std::move(supervisor)), on_end_(std::move(on_end)) {}

  behavior_type make_behavior() override {
    keep_exception_text(*this);
    set_error_handler([](caf::error&) {});  // Bounces from a peer that has gone, which its down message covers.
    set_down_handler([this](const caf::down_msg& down) { on_down(down.source); });
    monitor(supervisor_);
    return {
        [this](Report& report) { send(supervisor_, std::move(report)); },
        [this](const Batch& batch) {
          if (!board_) return;  // From a quicker newcomer to a live run.
          open_batch(batch, [this](std::uint32_t index, Letter letter) {
            board_->deliver(*this, {board_->seat, index, 0}, std::move(letter));
          });
        },
        [this](Flush) { flush(); },
        [this](Share& share) { set_up(share); },
        [this](Grant& grant) { pass_down(grant); },
        [this](Greeting greeting, const caf::strong_actor_ptr& peer) { meet(greeting.seat, peer); },
        [this](const Failure& failure) { send(supervisor_, failure); },
        [this](const Dismissal& dismissal) {
          complaint_ = dismissal.complaint;
          dismissed_ = true;
          quit();
        },
    };
  }

  void on_exit() override {
    if (!dismissed_ && complaint_.empty()) complaint_ = failure_of(*this);
    if (!dismissed_) send(supervisor_, Failure{complaint_});
    if (board_) {
      for (const Switchboard::Address& address : board_->addresses)
        caf::anon_send_exit(address.agent, caf::exit_reason::user_shutdown);
    }
    if (on_end_) on_end_(complaint_);
    board_.reset();
    peers_.clear();
    supervisor_ = nullptr;
  }

 private:
  void set_up(Share& share) {
    board_ = std::make_shared<Switchboard>(share, caf::actor_cast<CrewHandle>(this));
    for (std::uint32_t index = 0; index < share.agents.size(); ++index) {
      AgentSetup setup = std::move(share.agents[index]);
      board_->addresses[index].agent = spawn_agent(system(), board_, index, setup);
    }
    // A live run that is under way does not wait for a peer, which may be the next to be given up on.
    const bool rejoins = share.first_step > 0;
    unanswered_ = rejoins ? 0 : share.peers.size();
    if (unanswered_ == 0) send(supervisor_, Ready{board_->seat});
    for (const Peer& peer : share.peers) connect(peer, connection_attempts);
  }

  void connect(const Peer& peer, int attempts) {
    constexpr std::chrono::seconds patience(5);
    const auto retry = [this, peer, attempts] {
      if (attempts > 1) return connect(peer, attempts - 1);
      if (unanswered_ == 0) return;
      complaint_ = fmt::format("the worker at {} cannot be reached; workers must be able to connect to one another",
                               to_string(peer.endpoint));
      quit();
    };
    request(connector_of(system()), patience, caf::connect_atom_v, peer.endpoint.host, peer.endpoint.port)
        .then(
            [this, peer, retry](const caf::node_id&, const caf::strong_actor_ptr& crew, const std::set<std::string>&) {
              if (!crew) return retry();
              send(caf::actor_cast<CrewHandle>(crew), Greeting{board_->seat},
                   caf::actor_cast<caf::strong_actor_ptr>(this));
              meet(peer.seat, crew);
              if (unanswered_ > 0 && --unanswered_ == 0) send(supervisor_, Ready{board_->seat});
            },
            [retry](const caf::error&) { retry(); });
  }

  void meet(Seat seat, const caf::strong_actor_ptr& peer) {
    monitor(peers_[seat] = caf::actor_cast<CrewHandle>(peer));
    if (board_) flush();
  }

  void on_down(const caf::actor_addr& actor) {
    if (actor == supervisor_.address()) {
      complaint_ = "the supervisor is gone or out of reach";
      return quit();
    }
    std::erase_if(peers_, [&](const auto& peer) {
      if (peer.second.address() == actor) send(supervisor_, PeerLost{peer.first});
      return peer.second.address() == actor;
    });
  }

  void flush() {
    for (Seat seat = 0; seat < board_->outboxes.size(); ++seat) {
      const auto peer = peers_.find(seat);
      // Rounds wait for a peer's greeting; a live run treats an absent peer as a dead radio.
      if (peer == peers_.end() && board_->settings.timing != Timing::live) continue;
      Batch batch = board_->outboxes[seat].take();
      if (peer != peers_.end() && !batch.bytes.empty()) send(peer->second, std::move(batch));
    }
  }

  void pass_down(Grant& grant) {
    if (!std::exchange(started_, true))
      board_->origin = std::chrono::steady_clock::now() - std::chrono::nanoseconds(grant.elapsed_nanoseconds);
    if (!grant.timetable.empty()) {
      const Briefing briefing{std::make_shared<const Timetable>(std::move(grant.timetable))};
      board_->ledger.require(briefing.timetable.get());
      for (const Switchboard::Address& address : board_->addresses) send(address.agent, briefing);
    }
    for (const std::uint32_t index : board_->ledger.grant(grant.until)) send(board_->addresses[index].agent, Wake{});
  }

  SupervisorHandle supervisor_;
  std::function<void(const std::string&)> on_end_;
  std::shared_ptr<Switchboard> board_;
  std::map<Seat, CrewHandle> peers_;
  bool started_ = false;
  std::size_t unanswered_ = 0;
  std::string complaint_;
  bool dismissed_ = false;
};

}  // namespace

CrewHandle spawn_crew(caf::actor_system& system, const SupervisorHandle& supervisor,
                      std::function<void(const std::string&)> on_end) {
  return system.spawn<CrewActor>(supervisor, std::move(on_end));
}

}  // namespace lento
