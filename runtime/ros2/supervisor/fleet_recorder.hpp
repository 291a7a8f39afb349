#pragma once

#include "runtime/engine/recorder.hpp"
#include "runtime/ros2/supervisor/fleet_sight.hpp"
#include "runtime/ros2/supervisor/schedule_keeper.hpp"

namespace lento::ros2 {

/// The supervisor's work that may take long: the schedule, the run folder and the markers.
class FleetRecorder {
 public:
  /// `fleet` must outlive it.
  FleetRecorder(const FleetPlan& fleet, const std::filesystem::path& folder, Transport& transport, Notify notify);
  FleetRecorder(const FleetRecorder&) = delete;
  FleetRecorder& operator=(const FleetRecorder&) = delete;

  /// Commands before time 0 are obeyed then.
  void take_command(std::string command);
  void take(const FleetSight& sight);
  [[nodiscard]] Summary finish(Status status);

 private:
  void warn(const std::string& text);
  void begin(const FleetSight& sight);
  void record_changes(const FleetSight& sight);
  void record_links(AgentId agent, const std::string& before, const std::string& links);
  [[nodiscard]] Order followed_order(const FleetSight& sight) const;
  void show(const FleetSight& sight);

  const FleetPlan& fleet_;
  const Plan& plan_;
  Notify notify_;
  std::string command_topic_;
  ScheduleKeeper schedule_;
  Topic markers_;
  Recorder recorder_;
  std::vector<std::vector<AgentId>> possible_sources_;
  std::vector<std::string> recorded_links_;
  std::vector<std::string> waiting_commands_;
  std::uint64_t views_ = 0;
  Nanoseconds shown_at_ = 0;
  std::optional<Nanoseconds> recorded_phase_at_;
  bool has_begun_ = false;
  bool was_stopped_ = false;
  bool has_told_of_rival_ = false;
};

}  // namespace lento::ros2
