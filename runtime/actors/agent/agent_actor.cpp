#include <mutex>

#include "runtime/actors/agent/agent_actor.hpp"

namespace lento {
namespace {

class AgentActor final : public AgentHandle::base {
 public:
  AgentActor(caf::actor_config& config, const MakeHost* make_host, const AgentMail* mail, Step first_step)
      : AgentHandle::base(config),
        host_((*make_host)()),
        mail_(*mail),
        step_(first_step),
        senders_(static_cast<std::uint32_t>(host_.agent().sources().size())) {
    // On this thread, they fill the holes that the setups leave.
    mail_.inbox->open(job_, senders_);
    for (SharedMessage& message : sent_) host_.send(message);
  }

  behavior_type make_behavior() override {
    return {[this](Alarm) { run_job(context()); }};
  }

  void on_exit() override {
    const std::scoped_lock lock(job_lock_);
    if (fail_state() != caf::exit_reason::user_shutdown) mail_.log.fail({failure_of(*this), host_.id(), step_});
    mail_.inbox.reset();  // It holds this actor's handle.
  }

 private:
  using Clock = std::chrono::steady_clock;

  /// What the inbox hands to CAF's scheduler. A message through CAF's mailbox would cost as much as the step.
  class Job final : public caf::resumable {
   public:
    explicit Job(AgentActor& actor) : actor_(actor) {}

    resume_result resume(caf::execution_unit* thread, std::size_t /*most_messages*/) override {
      actor_.run_job(thread);
      return done;
    }
    void intrusive_ptr_add_ref_impl() override { actor_.intrusive_ptr_add_ref_impl(); }
    void intrusive_ptr_release_impl() override { actor_.intrusive_ptr_release_impl(); }

   private:
    AgentActor& actor_;
  };

  [[nodiscard]] bool is_live() const { return host_.settings().timing == Timing::live; }

  void run_job(caf::execution_unit* thread) {
    const std::scoped_lock lock(job_lock_);
    if (!mail_.inbox) return;
    thread_ = thread;
    try {
      if (!grant_ && mail_.inbox->take_grant(0, grant_, audience_)) {
        readdress();
        broadcast();
      }
      work();
    } catch (...) {
      mail_.log.fail({text_of(std::current_exception()), host_.id(), step_});
    }
  }

  void work() {
    thread_local std::vector<Letter> letters;  // So that an agent needs no buffer of its own.
    Inbox& inbox = *mail_.inbox;
    // In a large network nothing is in the cache, and asking for it all at once lets the waits overlap.
    prefetch(host_.agent().sources().data(), host_.agent().sources().size_bytes());
    for (const Address* listener : mail_.listeners) prefetch(listener, sizeof(Inbox));
    // Only a live run's timetable can change within a grant.
    while ((step_ < grant_->until && !is_live()) || inbox.take_grant(step_, grant_, audience_)) {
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
      if (is_live() && step_ % host_.settings().block_steps == 0) return inbox.schedule_job(thread_);
    }
  }

  void step(std::vector<Letter>& letters, std::optional<double> lateness_seconds) {
    thread_local std::vector<Observation> observations;
    for (const Letter& letter : letters) prefetch(letter.message.address(), 2 * cache_line_bytes);
    // They came in the order of the threads.
    std::sort(letters.begin(), letters.end(), [](const Letter& one, const Letter& other) {
      return std::tie(one.source, one.round) < std::tie(other.source, other.round);
    });
    host_.begin(step_, grant_->timetable->at(step_));
    for (const Letter& letter : letters) host_.hear(letter.source, letter.message, letter.round);
    letters.clear();
    const bool too_late =
        lateness_seconds && *lateness_seconds * 1e9 >= static_cast<double>(host_.settings().period_nanoseconds);
    host_.step(too_late);

    observations.clear();
    host_.report(observations);
    if (lateness_seconds && !host_.is_crashed())
      observations.push_back(
          {host_.id(), nobody, too_late ? Observation::Kind::overrun : Observation::Kind::late, 0, *lateness_seconds});
    readdress();
    mail_.log.write(step_++, host_, observations, thread_);
    broadcast();
  }

  /// Whoever it sends to in a round sends to it in the same one, so both change together.
  void readdress() {
    for (; audience_ && audience_->from_step <= step_; audience_ = std::move(audience_->next)) {
      mail_.listeners = std::move(audience_->listeners);
      senders_ = audience_->senders;
    }
  }

  /// Deadlines are absolute, so they cannot drift, and staggered, so that agents do not all wake at once.
  std::optional<double> lateness_or_set_alarm() {
    constexpr std::uint32_t stagger_slots = 16;
    const std::chrono::nanoseconds period(host_.settings().period_nanoseconds);
    const Clock::time_point deadline =
        grant_->origin + step_ * period + (host_.id() % stagger_slots) * period / stagger_slots;
    if (const Clock::time_point now = Clock::now(); now >= deadline)
      return std::chrono::duration<double>(now - deadline).count();
    scheduled_send(caf::actor_cast<AgentHandle>(this), deadline, Alarm{});
    return std::nullopt;
  }

  /// Rounds need a letter even from an agent that has nothing to say.
  void broadcast() {
    SharedMessage& message = sent_.at(static_cast<std::size_t>(step_ % 2));
    host_.send(message);
    if (message.empty() && is_live()) return;
    for (Address* listener : mail_.listeners)
      listener->post({message, static_cast<std::uint32_t>(step_), host_.id()}, thread_);
  }

  Job job_{*this};
  caf::execution_unit* thread_ = nullptr;  ///< On which the job runs.
  Host host_;
  AgentMail mail_;
  std::array<SharedMessage, 2> sent_;  ///< When the older is reused, listeners have mostly let go of it.
  GrantPointer grant_;
  std::unique_ptr<NextAudience> audience_;
  Step step_;
  std::uint32_t senders_;  ///< In the coming round.
  SpinLock job_lock_;      ///< Jobs and CAF's messages come by separate ways.
};

}  // namespace

AgentHandle spawn_agent(caf::actor_system& system, const MakeHost& make_host, const AgentMail& mail, Step first_step) {
  return system.spawn<AgentActor, caf::lazy_init>(&make_host, &mail, first_step);
}

}  // namespace lento
