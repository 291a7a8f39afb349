#pragma once

#include <deque>
#include <filesystem>
#include <functional>

#include "runtime/actors/reports.hpp"
#include "runtime/actors/supervisor/placement.hpp"
#include "runtime/engine/growing_scenario.hpp"
#include "runtime/engine/lateness.hpp"
#include "runtime/engine/phase_review.hpp"
#include "runtime/engine/schedule.hpp"
#include "runtime/log/writer.hpp"
#include <lento/runtime/actors/observer.hpp>

namespace lento {

/// Replays the crews' reports in order of time, into the run folder, the subscriptions and the summary.
class Recorder {
 public:
  /// No folder is written if `folder` is empty. The references must outlive the recorder.
  Recorder(const Plan& plan, const Schedule& schedule, const Seating& seating, const std::filesystem::path& folder,
           Observer observer);

  /// Records the states at time 0.
  void start();

  /// The next block. A seat without a report has lost its worker, and its agents count as crashed.
  void record(Step steps, std::span<const std::optional<Report>> by_seat);

  /// Adds a host program's phase to the folder's scenario.
  void add_phase(const PlannedPhase& phase);

  /// Logs an event at the time that the log has reached.
  void log(Event event);

  /// Writes the last states and the summary. `hurry` says when to leave out eigenvalues that would take long.
  [[nodiscard]] Summary finish(Status status, std::string failure, const std::function<bool()>& hurry);

  [[nodiscard]] Step step() const { return step_; }
  [[nodiscard]] const Eigen::MatrixXd& states() const { return states_; }
  /// Whether a running agent is still measuring its tempos.
  [[nodiscard]] bool anyone_measuring() const { return count_standing(Observation::Kind::measuring) > 0; }

 private:
  void begin_step();
  void open_phase(const PhaseOrder& order);
  void close_phase();
  void play(const PlannedEvent& event);
  void set_hosted(Seat seat, bool hosted);
  void apply(const Observation& observation);
  void set_kept(const Link& link, bool kept);
  void end_step();
  void flush(bool is_last = false);
  void log_agent(EventKind kind, AgentId agent);
  void log_link(EventKind kind, LinkId link);
  [[nodiscard]] std::uint64_t count_standing(Observation::Kind standing) const;
  [[nodiscard]] Summary outline(Status status) const;

  const Plan& plan_;
  const Schedule& schedule_;
  const Seating& seating_;
  Observer observer_;
  std::optional<LogWriter> writer_;
  Step step_ = 0;
  double time_ = 0;
  Step written_step_ = -1;
  Eigen::MatrixXd states_;
  Condition condition_;
  Mask crashed_;  ///< By an event, rather than with its worker.
  Mask hosted_;   ///< By seat.
  std::vector<Observation::Kind> standings_;
  GrowingScenario scenario_;
  std::size_t next_event_ = 0;
  std::deque<PhaseReview> phases_;
  Step prune_at_ = endless;
  LatenessHistogram lateness_;
};

}  // namespace lento
