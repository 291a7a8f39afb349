#include <algorithm>
#include <deque>

#include <fmt/format.h>

#include "runtime/actors/process/process_actor.hpp"
#include "runtime/actors/supervisor/supervisor_actor.hpp"

namespace lento {
namespace {

class SupervisorActor final : public SupervisorHandle::base {
 public:
  SupervisorActor(caf::actor_config& config, Session* session)
      : SupervisorHandle::base(config),
        session_(*session),
        settings_(settings_of(session->plan)),
        crews_(session->seating.seats()) {}

  behavior_type make_behavior() override {
    keep_exception_text(*this);
    set_error_handler([](caf::error&) {});  // Bounces from a worker that has gone, which its down message covers.
    set_default_handler(caf::drop);
    set_down_handler([this](const caf::down_msg& down) {
      if (const std::optional<Seat> seat = seat_of(down.source))
        lose(*seat, "was lost: it ended, froze or is out of reach");
    });
    session_.recorder.start();
    if (session_.hosts_agents) take_seat(0, spawn_crew(system(), caf::actor_cast<SupervisorHandle>(this)), {});
    return {
        [this](Report& report) { collect(report); },
        [this](const Join& join) { admit(join); },
        [this](Ready ready) { welcome(ready.seat); },
        [this](const Failure& failure) { on_failure(failure); },
        [this](PeerLost lost) { on_peer_lost(lost.seat); },
        [this](Switch& request) {
          add_phase(
              session_.schedule.switch_leaders(next_change(), std::move(request.phase), std::move(request.selected)));
        },
        [this](const NewInput& request) { add_phase(session_.schedule.change_input(next_change(), request.input)); },
        [this](const Halt& halt) {
          end({halt.status, halt.failure});
        },
    };
  }

  void on_exit() override {
    if (ending_.status == Status::failed && ending_.failure.empty()) ending_.failure = failure_of(*this);
    for (const Crew& crew : crews_) {
      if (crew.handle)
        send(crew.handle, Dismissal{ending_.failure.empty() ? "" : "the run failed: " + ending_.failure});
    }
    crews_.clear();
    session_.ended.set_value(ending_);
  }

 private:
  using Clock = std::chrono::steady_clock;

  struct Crew {
    CrewHandle handle;  ///< Null while the seat is free.
    Join worker;        ///< No name for this process's own crew.
    Step first_step = 0;
    bool ready = false;
    std::deque<Report> reports;
  };

  void end(Session::Ending ending) {
    ending_ = std::move(ending);
    quit();
  }

  /// Only a live run's log may hold them: the others have to be the same on any number of processes.
  void notice(const std::string& text) {
    if (session_.on_notice) session_.on_notice(text);
    if (is_live() && session_.started) session_.recorder.log({.kind = EventKind::warning, .message = text});
  }

  [[nodiscard]] bool is_live() const { return settings_.timing == Timing::live; }
  [[nodiscard]] bool is_local(Seat seat) const { return session_.hosts_agents && seat == 0; }
  [[nodiscard]] std::int64_t elapsed_nanoseconds() const {
    return std::chrono::nanoseconds(Clock::now() - origin_).count();
  }

  [[nodiscard]] Step live_step() const {
    return std::max(session_.recorder.step(),
                    is_live() && session_.started ? elapsed_nanoseconds() / settings_.period_nanoseconds : 0);
  }

  [[nodiscard]] Step next_change() const { return session_.schedule.earliest_change(live_step()); }

  [[nodiscard]] std::optional<Seat> seat_of(const caf::actor_addr& actor) const {
    const auto found = std::find_if(crews_.begin(), crews_.end(),
                                    [&](const Crew& crew) { return crew.handle && crew.handle.address() == actor; });
    return found != crews_.end() ? std::optional(static_cast<Seat>(found - crews_.begin())) : std::nullopt;
  }

  [[nodiscard]] std::optional<Seat> sender_seat() {
    return seat_of(caf::actor_cast<caf::actor_addr>(current_sender()));
  }

  [[nodiscard]] std::string name_of_seat(Seat seat) const {
    return is_local(seat) ? "this process's crew" : "worker " + in_quotes(crews_[seat].worker.name);
  }

  void admit(const Join& join) {
    const auto crew = caf::actor_cast<CrewHandle>(current_sender());
    const auto free = std::find_if(crews_.begin(), crews_.end(), [](const Crew& seated) { return !seated.handle; });
    std::string objection = free == crews_.end() ? "every seat is taken" : "";
    if (join.protocol != protocol_version) {
      objection =
          fmt::format("it speaks protocol version {} and the supervisor version {}; install the same Lento on both",
                      join.protocol, protocol_version);
    }
    if (!objection.empty()) {
      const std::string text = fmt::format("worker {} was turned away: {}", in_quotes(join.name), objection);
      notice(text);
      return send(crew, Dismissal{text});
    }
    notice(fmt::format("worker {} joined", in_quotes(join.name)));
    take_seat(static_cast<Seat>(free - crews_.begin()), crew, join);
  }

  void take_seat(Seat seat, const CrewHandle& handle, const Join& worker) {
    const Step first_step = session_.started ? (live_step() / settings_.block_steps + 2) * settings_.block_steps : 0;
    Share share = session_.seating.share(session_.plan, seat, session_.recorder.states(), first_step);
    for (Seat other = 0; other < crews_.size(); ++other) {
      if (crews_[other].handle && !is_local(other)) share.peers.push_back({other, crews_[other].worker.endpoint});
    }
    crews_[seat] = {handle, worker, first_step, false, std::move(crews_[seat].reports)};
    monitor(handle);
    send(handle, std::move(share));
  }

  void welcome(Seat seat) {
    if (sender_seat() != seat) return;
    crews_[seat].ready = true;
    if (session_.hosts_agents && seat != 0) {
      send(crews_[0].handle, Greeting{seat}, caf::actor_cast<caf::strong_actor_ptr>(crews_[seat].handle));
      send(crews_[seat].handle, Greeting{0}, caf::actor_cast<caf::strong_actor_ptr>(crews_[0].handle));
    }
    if (session_.started) return send_grant(crews_[seat], session_.schedule.current_grant());
    if (!std::all_of(crews_.begin(), crews_.end(), [](const Crew& crew) { return crew.ready; })) return;
    // Leaves the agents time to get their first permit before their first deadline.
    origin_ =
        Clock::now() + std::chrono::milliseconds(20) + session_.plan.graph().agents() * std::chrono::microseconds(20);
    session_.started = true;
    for (const Crew& crew : crews_) send_grant(crew, session_.schedule.current_grant());
  }

  void send_grant(const Crew& crew, Grant grant) {
    grant.elapsed_nanoseconds = elapsed_nanoseconds();
    if (crew.ready) send(crew.handle, std::move(grant));
  }

  void grant_if_needed() {
    if (const std::optional<Grant> grant =
            session_.started ? session_.schedule.grant_after(session_.recorder.step()) : std::nullopt) {
      for (const Crew& crew : crews_) send_grant(crew, *grant);
    }
  }

  void lose(Seat seat, const std::string& why) {
    const std::string text = fmt::format("{} {}", name_of_seat(seat), why);
    if (is_local(seat) || (session_.started && !is_live())) return end({Status::failed, text});
    notice(text + (session_.started ? "; its agents count as crashed until a worker takes its seat" : ""));
    send(crews_[seat].handle, Dismissal{text});
    crews_[seat].handle = nullptr;
    crews_[seat].ready = false;
    if (!session_.started) return;
    const auto will_report = [&](const Crew& crew) { return crew.ready && crew.first_step < settings_.steps; };
    if (std::none_of(crews_.begin(), crews_.end(), will_report))
      return end({Status::failed, text + ", and no worker is left"});
    record_complete_blocks();
  }

  void on_failure(const Failure& failure) {
    const std::optional<Seat> seat = sender_seat();
    if (!seat) return;
    const std::vector<std::string>& names = session_.plan.network().names;
    if (failure.agent < names.size())
      return end({Status::failed, fmt::format("agent {}: {}", in_quotes(names[failure.agent]), failure.what)});
    lose(*seat, "failed: " + failure.what);
  }

  void on_peer_lost(Seat seat) {
    const std::optional<Seat> reporter = sender_seat();
    // A live run goes on: the agents on either side notice the silence themselves.
    if (reporter && !(session_.started && is_live()) && seat < crews_.size() && crews_[seat].ready)
      lose(seat, "was lost: " + name_of_seat(*reporter) + " no longer reaches it");
  }

  void collect(Report& report) {
    if (sender_seat() != report.seat) return;
    crews_[report.seat].reports.push_back(std::move(report));
    record_complete_blocks();
  }

  void record_complete_blocks() {
    Recorder& recorder = session_.recorder;
    const auto has_report = [&](const Crew& crew) {
      return !crew.reports.empty() && crew.reports.front().first_step == recorder.step();
    };
    const auto is_awaited = [&](const Crew& crew) {
      return crew.handle && crew.first_step <= recorder.step() && !has_report(crew);
    };
    const auto is_ahead = [&](const Crew& crew) { return !crew.reports.empty(); };
    while (std::any_of(crews_.begin(), crews_.end(), is_ahead) &&
           std::none_of(crews_.begin(), crews_.end(), is_awaited)) {
      std::vector<std::optional<Report>> by_seat(crews_.size());
      for (Seat seat = 0; seat < crews_.size(); ++seat) {
        if (!has_report(crews_[seat])) continue;
        by_seat[seat] = std::move(crews_[seat].reports.front());
        crews_[seat].reports.pop_front();
      }
      recorder.record(std::min(settings_.block_steps, settings_.steps - recorder.step()), by_seat);
      session_.recorded = recorder.step();
      if (recorder.step() == settings_.steps) return end({Status::done, ""});
      if (settings_.rules.selection == Selection::tempo && !recorder.anyone_measuring()) {
        session_.schedule.allow_pruning(recorder.step(), next_change());
      }
      if (is_live() && lag_watch_.is_hopeless(elapsed_nanoseconds(), recorder.step() * settings_.period_nanoseconds)) {
        return end({Status::failed,
                    "the run falls ever further behind the clock; raise period, or use fewer agents, more cores or "
                    "quicker subscriptions"});
      }
      grant_if_needed();
    }
  }

  void add_phase(const PlannedPhase& phase) {
    session_.recorder.add_phase(phase);
    grant_if_needed();
  }

  Session& session_;
  RunSettings settings_;
  std::vector<Crew> crews_;
  Clock::time_point origin_;
  LagWatch lag_watch_;
  Session::Ending ending_;
};

}  // namespace

SupervisorHandle spawn_supervisor(caf::actor_system& system, Session& session) {
  return system.spawn<SupervisorActor>(&session);
}

}  // namespace lento
