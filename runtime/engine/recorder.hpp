#pragma once

#include <deque>

#include "runtime/engine/lateness.hpp"
#include "runtime/engine/observation.hpp"
#include "runtime/engine/saved_scenario.hpp"
#include "runtime/engine/swarm_watch.hpp"
#include "runtime/engine/tempo_stages.hpp"
#include "runtime/engine/timetable.hpp"
#include "runtime/log/writer.hpp"
#include "runtime/measure/phase_review.hpp"
#include <lento/runtime/actors/observer.hpp>

namespace lento {

struct RecorderOptions {
  std::filesystem::path folder{};  ///< None is written if this is empty.
  Observer observer{};
  std::uint64_t processes = 1;
  bool on_robots = false;  ///< Phases then start by the clock rather than as planned, and lateness is unknown.
  Sync sync = Sync::wait;
};

/// Hears what happens in a run, in order of time, and makes the run folder, the subscriptions and the summary of it.
/// After `start`, each step is `follow`, whatever happens in it, and `advance`.
class Recorder {
 public:
  /// `plan` must outlive the recorder.
  Recorder(const Plan& plan, RecorderOptions options);

  void start(const Order& order, const Eigen::MatrixXd& states);
  /// The order that governs the coming step.
  void follow(const Order& order);
  /// The states after `step` steps. Steps may be left out.
  void advance(Step step, const Eigen::MatrixXd& states);

  /// With a body, before `advance`. Without it, `start` takes them from the states.
  void set_estimates(const Eigen::Ref<const Eigen::MatrixXd>& estimates) { estimates_ = estimates; }

  void note(const Observation& observation);
  void note_traffic(const Traffic& traffic) { traffic_ += traffic; }
  void note_running(AgentId agent, bool running);
  /// A new host tells only how it differs from a fresh one.
  void note_new_host(AgentId agent);
  /// `note_running` tells of crashes and restarts.
  void note_fault(const PlannedEvent& event);
  /// On robots, whose positions are unknown until they have been heard.
  void set_located(Mask located) { swarm_.value().set_located(std::move(located)); }
  /// Before each step whose states the caller has set.
  void note_outside_states();
  void warn(const std::string& message) { log({.kind = EventKind::warning, .message = message}); }
  void flush();

  /// Writes the last states, closes the logs, and then writes the summary, which says `failed` if any of that fails.
  /// `hurry` says when to leave out eigenvalues that would take long.
  [[nodiscard]] Summary finish(Status status, std::string failure = {}, const std::function<bool()>& hurry = {});

  [[nodiscard]] const LinkBook& links() const { return links_; }
  [[nodiscard]] const Mask& running() const { return links_.condition().running; }
  [[nodiscard]] bool is_anyone_measuring() const { return stages_.count(Observation::Kind::measuring, running()) > 0; }
  /// Whether the present phase has settled for long enough to stay so.
  [[nodiscard]] bool has_settled();
  /// The greatest error now, if that can be told.
  [[nodiscard]] std::optional<double> present_error();
  [[nodiscard]] Step last_link_change() const { return meter_->last_link_change(); }
  [[nodiscard]] bool is_anyone_jammed() const;
  /// For how many steps the present phase's path has waited.
  [[nodiscard]] double waited_steps() const { return meter_->waited_steps(); }

 private:
  void open_phase(const Order& order);
  void save_phase(const PlannedPhase& phase);
  void change_input(const Order& order);
  void change_places(const Order& order);
  void close_phase();
  void with_moment(const std::function<void(const Moment&)>& action) const;
  void add_phases(Summary& summary, const std::function<bool()>& is_hurried);
  /// `kept` is nothing for a link that has gone.
  void set_link(AgentId source, AgentId target, std::optional<bool> kept);
  void watch_positions();
  void log(Event event);
  void log(EventKind kind, AgentId agent, AgentId source = nobody);
  void log_states();
  void log_input();
  void close_tables();
  void close_events(const Summary& summary);
  [[nodiscard]] Summary outline(Status status) const;

  const Plan& plan_;
  RecorderOptions options_;
  std::optional<LogWriter> writer_;
  std::optional<SavedScenario> scenario_;
  Step step_ = 0;
  double time_ = 0;
  Step written_step_ = -1;
  Eigen::MatrixXd states_;
  Eigen::MatrixXd estimates_;
  LinkBook links_;
  TempoStages stages_;
  std::optional<SwarmWatch> swarm_;
  std::set<AgentId> jammed_;
  std::set<AgentId> blocked_;
  std::optional<ErrorMeter> meter_;  ///< Of the present phase.
  std::deque<PhaseReview> phases_;   ///< Those that have ended.
  Order order_;
  LatenessHistogram lateness_;
  Traffic traffic_;
  bool has_outside_states_ = false;
};

}  // namespace lento
