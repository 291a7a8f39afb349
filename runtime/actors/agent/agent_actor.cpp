#include <utility>

#include "runtime/actors/agent/agent_actor.hpp"

namespace lento {
namespace {

class AgentActor final : public AgentHandle::base {
 public:
  AgentActor(caf::actor_config& config, Host* host, AgentMail* mail, Step first_step)
      : AgentHandle::base(config),
        host_(std::move(*host)),
        mail_(std::move(*mail)),
        step_(first_step),
        senders_(static_cast<std::uint32_t>(host_.agent().sources().size())) {}

  behavior_type make_behavior() override {
    keep_exception_text(*this);
    // Its first permit has woken it, unless the run ends before it starts.
    if (mail_.inbox->take_permit(0, permit_, addressees_)) {
      readdress();
      broadcast();
    }
    return {[this](Wake) { work(); }};
  }

  void on_exit() override {
    if (fail_state() != caf::exit_reason::user_shutdown) mail_.log.fail({failure_of(*this), host_.id(), step_});
    mail_.inbox.reset();  // It holds this actor's handle.
  }

 private:
  using Clock = std::chrono::steady_clock;

  [[nodiscard]] bool is_live() const { return host_.settings().timing == Timing::live; }

  void work() {
    thread_local std::vector<Letter> letters;  // So that an agent needs no buffer of its own.
    Inbox& inbox = *mail_.inbox;
    // In a large network nothing is in the cache, and asking for it all at once lets the waits overlap.
    prefetch(host_.agent().sources().data(), host_.agent().sources().size_bytes());
    for (const Address* listener : mail_.listeners) prefetch(listener, sizeof(Inbox));
    // Only a live run's timetable can change within a permit.
    while ((step_ < permit_->until && !is_live()) || inbox.take_permit(step_, permit_, addressees_)) {
      std::optional<double> lateness_seconds;
      letters.clear();
      if (is_live()) {
        lateness_seconds = lateness_or_set_alarm();
        if (!lateness_seconds) return;
        inbox.take_all(letters);
      } else if (!inbox.take_round(step_, senders_, letters)) {
        return;
      }
      step(letters, lateness_seconds);
      // An agent that is behind the clock would otherwise keep its thread until it had caught up.
      if (is_live() && step_ % host_.settings().block_steps == 0) return notify(this, Wake{}, context());
    }
  }

  void step(std::vector<Letter>& letters, std::optional<double> lateness_seconds) {
    thread_local std::vector<Observation> observations;
    for (const Letter& letter : letters) prefetch(letter.message.address(), 2 * cache_line_bytes);
    // They came in the order of the threads.
    std::sort(letters.begin(), letters.end(), [](const Letter& one, const Letter& other) {
      return std::tie(one.source, one.round) < std::tie(other.source, other.round);
    });
    host_.begin(step_, permit_->timetable->at(step_));
    for (const Letter& letter : letters) host_.hear(letter.source, letter.message, letter.round);
    letters.clear();
    const bool too_late =
        lateness_seconds && *lateness_seconds * 1e9 >= static_cast<double>(host_.settings().period_nanoseconds);
    host_.step(nullptr, too_late);

    observations.clear();
    host_.report(observations);
    if (lateness_seconds && !host_.is_crashed())
      observations.push_back(
          {host_.id(), nobody, too_late ? Observation::Kind::overrun : Observation::Kind::late, 0, *lateness_seconds});
    readdress();
    mail_.log.write(step_++, host_.agent().state(), observations, context());
    broadcast();
  }

  /// Whoever it sends to in a round sends to it in the same one, so both change together.
  void readdress() {
    for (; addressees_ && addressees_->from_step <= step_; addressees_ = std::move(addressees_->next)) {
      mail_.listeners = std::move(addressees_->listeners);
      senders_ = addressees_->senders;
    }
  }

  /// Deadlines are absolute, so they cannot drift, and staggered, so that agents do not all wake at once.
  std::optional<double> lateness_or_set_alarm() {
    constexpr std::uint32_t stagger_slots = 16;
    const std::chrono::nanoseconds period(host_.settings().period_nanoseconds);
    const Clock::time_point deadline =
        permit_->origin + step_ * period + (host_.id() % stagger_slots) * period / stagger_slots;
    if (const Clock::time_point now = Clock::now(); now >= deadline)
      return std::chrono::duration<double>(now - deadline).count();
    scheduled_send(caf::actor_cast<AgentHandle>(this), deadline, Wake{});
    return std::nullopt;
  }

  /// Rounds need a letter even from an agent that has nothing to say.
  void broadcast() {
    SharedMessage& message = sent_.at(static_cast<std::size_t>(step_ % 2));
    host_.send(message);
    if (message.empty() && is_live()) return;
    for (Address* listener : mail_.listeners)
      listener->post({message, static_cast<std::uint32_t>(step_), host_.id()}, context());
  }

  Host host_;
  AgentMail mail_;
  std::array<SharedMessage, 2> sent_;  ///< By the older one's turn, the listeners have mostly let go of it.
  PermitPointer permit_;
  std::unique_ptr<Addressees> addressees_;
  Step step_;
  std::uint32_t senders_;  ///< In the coming round.
};

}  // namespace

AgentHandle spawn_agent(caf::actor_system& system, Host host, AgentMail mail, Step first_step) {
  return system.spawn<AgentActor, caf::lazy_init>(&host, &mail, first_step);
}

}  // namespace lento
