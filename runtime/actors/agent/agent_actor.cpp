#include <utility>

#include "runtime/actors/agent/agent_actor.hpp"
#include "runtime/actors/prefetch.hpp"
#include "runtime/engine/host.hpp"

namespace lento {
namespace {

class AgentActor final : public AgentHandle::base {
 public:
  AgentActor(caf::actor_config& config, std::shared_ptr<Switchboard> switchboard, std::uint32_t index,
             AgentSetup* setup)
      : AgentHandle::base(config),
        switchboard_(std::move(switchboard)),
        host_(switchboard_->settings, *setup, switchboard_->first_step),
        listeners_(std::move(setup->listeners)),
        index_(index) {}

  behavior_type make_behavior() override {
    keep_exception_text(*this);
    return {
        [this](Wake) { work(); },
        [this](const Briefing& briefing) {
          if (!std::exchange(timetable_, briefing.timetable)) broadcast(true);
          work();
        },
    };
  }

  void on_exit() override {
    if (fail_state() != caf::exit_reason::user_shutdown)
      caf::anon_send(switchboard_->crew, Failure{failure_of(*this), host_.id()});
    switchboard_.reset();  // It holds this actor's handle.
  }

 private:
  using Clock = std::chrono::steady_clock;

  /// Shared by the actors of a thread, and empty between steps, so that an agent needs no buffers of its own.
  struct Scratch {
    std::vector<Letter> letters;
    std::vector<Observation> observations;
  };

  void work() {
    thread_local Scratch scratch;
    Switchboard& board = *switchboard_;
    Inbox& inbox = board.addresses[index_].inbox;
    // In a large network nothing is in the cache, and asking for it all at once lets the waits overlap.
    prefetch(host_.agent().sources().data(), host_.agent().sources().size_bytes());
    for (const Listener& listener : listeners_) {
      if (listener.seat == board.seat) prefetch(&board.addresses[listener.index], sizeof(Switchboard::Address));
    }
    while (host_.step() < board.settings.steps) {
      if (line_.empty()) line_ = board.ledger.open(index_, host_.step(), timetable_.get());
      if (line_.empty()) return;
      std::optional<double> lateness_seconds;
      scratch.letters.clear();
      if (board.settings.timing == Timing::live) {
        lateness_seconds = lateness_or_set_alarm();
        if (!lateness_seconds) return;
        inbox.take_all(scratch.letters);
      } else if (!inbox.take_round(host_.step(), host_.sources(), scratch.letters)) {
        return;
      }
      for (const Letter& letter : scratch.letters) prefetch(letter.envelope.address(), sizeof(Message));
      take_step(scratch, lateness_seconds);
      // An agent that is behind the clock would otherwise keep its thread until it had caught up.
      if (lateness_seconds && line_.empty()) return send(caf::actor_cast<AgentHandle>(this), Wake{});
    }
  }

  void take_step(Scratch& scratch, std::optional<double> lateness_seconds) {
    Switchboard& board = *switchboard_;
    const Step step = host_.step();
    scratch.observations.clear();
    broadcast(host_.advance(*timetable_, scratch.letters, lateness_seconds, scratch.observations));
    scratch.letters.clear();
    const auto block_start = [&] { return step - step % board.settings.block_steps; };
    if (!scratch.observations.empty()) board.ledger.note(block_start(), scratch.observations);
    const Vector state = host_.agent().state();
    std::copy(state.begin(), state.end(), line_.begin());
    line_ = line_.subspan(board.settings.dimension);
    if (!line_.empty()) return;
    if (std::optional<Report> report = board.ledger.close(block_start())) send(board.crew, std::move(*report));
  }

  /// Deadlines are absolute, so they cannot drift, and staggered, so that agents do not all wake at once.
  std::optional<double> lateness_or_set_alarm() {
    constexpr std::uint32_t stagger_slots = 16;
    const std::chrono::nanoseconds period(switchboard_->settings.period_nanoseconds);
    const Clock::time_point deadline =
        switchboard_->origin + host_.step() * period + (host_.id() % stagger_slots) * period / stagger_slots;
    if (const Clock::time_point now = Clock::now(); now >= deadline)
      return std::chrono::duration<double>(now - deadline).count();
    if (std::exchange(alarm_step_, host_.step()) != host_.step())
      scheduled_send(caf::actor_cast<AgentHandle>(this), deadline, Wake{});
    return std::nullopt;
  }

  /// Rounds need a letter even from an agent that has nothing to say.
  void broadcast(bool has_message) {
    if (!has_message && switchboard_->settings.timing == Timing::live) return;
    const Envelope envelope = has_message ? Envelope(host_.agent().message()) : Envelope();
    const auto round = static_cast<std::uint32_t>(host_.step());
    for (const Listener& listener : listeners_)
      switchboard_->deliver(*this, listener, {envelope, round, listener.slot});
  }

  std::shared_ptr<Switchboard> switchboard_;
  Host host_;
  std::vector<Listener> listeners_;
  std::shared_ptr<const Timetable> timetable_;
  std::span<double> line_;  ///< What is left to fill of its line in the ledger.
  Step alarm_step_ = -1;
  std::uint32_t index_;
};

}  // namespace

AgentHandle spawn_agent(caf::actor_system& system, const std::shared_ptr<Switchboard>& switchboard, std::uint32_t index,
                        AgentSetup& setup) {
  return system.spawn<AgentActor, caf::lazy_init>(switchboard, index, &setup);
}

}  // namespace lento
