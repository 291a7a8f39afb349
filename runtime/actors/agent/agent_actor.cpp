#include <utility>

#include <fmt/format.h>

#include <lento/runtime/actors/agent/agent_actor.hpp>
#include <lento/runtime/actors/agent/host.hpp>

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
    keep_exception_text(*this, failure_);
    return {
        [this](Wake) {
          alarm_is_set_ = false;
          work();
        },
        [this](const Permit& permit) {
          if (!permit_.timetable) broadcast(host_.message());
          permit_ = permit;
          work();
        },
    };
  }

  void on_exit() override {
    if (fail_state() != caf::exit_reason::user_shutdown) {
      const std::string reason = failure_.empty() ? system().render(fail_state()) : failure_;
      caf::anon_send(switchboard_->crew, Failure{fmt::format("its actor ended unexpectedly: {}", reason), host_.id()});
    }
    switchboard_.reset();  // It holds this actor's handle.
  }

 private:
  using Clock = std::chrono::steady_clock;

  void work() {
    // Shared by the actors of a thread, and empty between steps, so that an agent needs no buffer of its own.
    thread_local std::vector<Letter> letters;
    letters.clear();
    Inbox& inbox = switchboard_->addresses[index_].inbox;
    while (host_.step() < permit_.until) {
      std::optional<double> lateness_seconds;
      if (switchboard_->settings.timing == Timing::live) {
        lateness_seconds = lateness_or_set_alarm();
        if (!lateness_seconds) return;
        inbox.take_all(letters);
      } else if (!inbox.take_round(host_.step(), host_.sources(), letters)) {
        return;
      }
      const bool stepped = host_.advance(*permit_.timetable, letters, lateness_seconds);
      letters.clear();
      broadcast(stepped ? host_.message() : nullptr);
      if (std::optional<Report> report = host_.take_report()) {
        report->reporter = index_;
        send(switchboard_->crew, std::move(*report));
      }
    }
  }

  /// Deadlines are absolute, so they cannot drift, and staggered, so that agents do not all wake at once.
  std::optional<double> lateness_or_set_alarm() {
    constexpr std::uint32_t stagger_slots = 16;
    const std::chrono::nanoseconds period(switchboard_->settings.period_nanoseconds);
    const Clock::time_point deadline =
        permit_.origin + host_.step() * period + (host_.id() % stagger_slots) * period / stagger_slots;
    if (const Clock::time_point now = Clock::now(); now >= deadline)
      return std::chrono::duration<double>(now - deadline).count();
    if (!std::exchange(alarm_is_set_, true)) scheduled_send(caf::actor_cast<AgentHandle>(this), deadline, Wake{});
    return std::nullopt;
  }

  void broadcast(const std::shared_ptr<const Message>& message) {
    if (!message && switchboard_->settings.timing == Timing::live) return;
    const auto round = static_cast<std::uint32_t>(host_.step());
    for (const Listener& listener : listeners_) switchboard_->deliver(*this, listener, {message, round, listener.slot});
  }

  std::shared_ptr<Switchboard> switchboard_;
  Host host_;
  std::vector<Listener> listeners_;
  Permit permit_;
  std::uint32_t index_;
  bool alarm_is_set_ = false;
  std::string failure_;
};

}  // namespace

AgentHandle spawn_agent(caf::actor_system& system, const std::shared_ptr<Switchboard>& switchboard, std::uint32_t index,
                        AgentSetup& setup) {
  return system.spawn<AgentActor, caf::lazy_init>(switchboard, index, &setup);
}

}  // namespace lento
