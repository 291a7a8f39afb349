#pragma once

#include <filesystem>

#include "runtime/log/reader.hpp"
#include "runtime/measure/condition.hpp"
#include <lento/runtime/log/summary.hpp>

namespace lento {

/// The last part of its folder's path.
[[nodiscard]] std::string name_of_run(const std::filesystem::path& folder);

/// A recorded run, whether it ended well or was killed.
struct RunFolder {
  /// Throws InputError.
  explicit RunFolder(std::filesystem::path folder);

  [[nodiscard]] StatesReader states() const { return {path, plan.network(), plan.dimension}; }
  /// The index of the phase that governs the step from `time` on.
  [[nodiscard]] std::size_t phase_at(double time) const;
  /// How long that phase's path has waited by then.
  [[nodiscard]] double waited_steps(const PlannedPhase& phase, double time) const;
  /// The newest offsets in offsets.csv at that time. Null if there are none.
  [[nodiscard]] const Frame* deal_at(double time) const;
  /// That phase with the input, the turn and the offsets that it really had then, and without its path.
  [[nodiscard]] PlannedPhase held_at(const PlannedPhase& phase, double time) const;
  [[nodiscard]] double end_of_phase(std::size_t index) const {
    return index + 1 < plan.phases.size() ? plan.time_of(plan.phases[index + 1].at) : end_time;
  }
  /// Whether its states can be drawn as positions.
  [[nodiscard]] bool is_in_space() const {
    return plan.dimension == 2 || plan.has_positions() || (summary.closest_distance && plan.dimension == 3);
  }
  /// Whether it was killed, failed, or was stopped before its duration was over.
  [[nodiscard]] bool is_cut_short() const;

  std::filesystem::path path;
  Plan plan;        ///< With only the phases that began. With a range, its graph has all links that ever existed.
  Summary summary;  ///< Has no phases if the run was killed.
  double end_time = 0;

 private:
  void read_offsets();

  std::vector<Frame> deals_;  ///< The offsets from each time on. A phase of `plan` has those that it ends with.
  std::vector<Wait> waits_;
};

[[nodiscard]] inline Eigen::Map<const Eigen::MatrixXd> states_of(const Frame& frame, int dimension) {
  return {frame.states.data(), dimension, static_cast<Eigen::Index>(frame.states.size()) / dimension};
}

/// Walks through a run's link changes, faults and leader switches. `run` must outlive it.
class Replay {
 public:
  explicit Replay(const RunFolder& run);

  /// When the condition changes next; infinite if never.
  [[nodiscard]] double next_time() const;

  /// Applies all that happened up to `time`, so that the condition is the one that governs the step from then on.
  void advance_to(double time);

  [[nodiscard]] const Condition& condition() const { return condition_; }
  [[nodiscard]] const PlannedPhase& phase() const { return run_->plan.phases[phase_]; }
  [[nodiscard]] std::size_t links_kept() const { return links_kept_; }

  /// How many running agents no running leader reaches over the kept links that work.
  [[nodiscard]] std::size_t count_cut_off();

 private:
  void read_next_fault();
  void apply(const Event& fault);
  void apply(const LinkRecord& change);

  const RunFolder* run_;
  LinkRecordReader links_;
  EventReader events_;
  std::optional<LinkRecord> next_link_;
  std::optional<Event> next_fault_;
  Condition condition_;  ///< A link that is out of range is not intact.
  Mask exists_;
  Mask cut_;
  std::size_t phase_ = 0;
  std::size_t links_kept_;
  std::optional<Outgoing> outgoing_;
  std::vector<std::uint32_t> hops_;  ///< As of the last count; empty if a change since may have altered it.
  std::size_t cut_off_ = 0;
};

}  // namespace lento
