#pragma once

#include "runtime/engine/recorder.hpp"
#include "runtime/ros2/leader_schedule.hpp"
#include "runtime/ros2/node.hpp"
#include "runtime/ros2/stop_latch.hpp"

namespace lento::ros2 {

/// Publishes the leader schedule, takes commands, and records, for the scenario's duration. Time 0 is when every robot
/// has been heard or five seconds after the first, and with `supervised` no sooner than the start.
class SupervisorNode final : public Node {
 public:
  /// `fleet` and `transport` must outlive it.
  SupervisorNode(const FleetPlan& fleet, const std::filesystem::path& folder, Transport& transport,
                 const Notify& notify);

  bool cycle(std::int64_t tick) override;
  void check_health() override;
  [[nodiscard]] Summary finish();

 private:
  struct Robot {
    Topic message;
    Topic links;
    std::vector<AgentId> possible_sources;
    std::string heard_links;
    std::string recorded_links{};
    std::optional<Nanoseconds> heard_at{};
    Nanoseconds clock_ahead = 0;  ///< Of the supervisor's steady time.
  };

  void listen_to(AgentId agent);
  [[nodiscard]] bool is_running(const Robot& robot) const;
  [[nodiscard]] bool may_begin();
  /// The robots' own, so that the supervisor's clock does not matter.
  [[nodiscard]] Nanoseconds fleet_time();
  void begin(std::int64_t tick, Nanoseconds now);
  void keep_newest(LeaderSchedule& schedule);
  void obey(LeaderSchedule& schedule, Nanoseconds now);
  void record_changes();
  void show(const Order& order, Nanoseconds now);
  void warn(const std::string& text);

  const FleetPlan& fleet_;
  const Plan& plan_;
  Transport& transport_;
  Notify notify_;
  Announcer announce_;
  StopLatch latch_;
  Topic schedules_;
  Topic heard_schedules_;
  Topic commands_;
  Topic goals_;
  Topic heartbeats_;
  Topic heard_heartbeats_;
  Topic markers_;
  std::vector<Robot> robots_;
  std::vector<std::string> waiting_commands_;  ///< Those before time 0 are obeyed then.
  Recorder recorder_;
  Eigen::MatrixXd states_;
  Mask located_;
  ForwardClock clock_;
  std::optional<LeaderSchedule> schedule_;  ///< From time 0 on.
  std::optional<Nanoseconds> first_heard_at_;
  std::optional<Nanoseconds> rival_heard_at_;
  std::string name_;  ///< Tells its heartbeat from another supervisor's.
  Nanoseconds shown_at_ = 0;
  std::int64_t first_tick_ = 0;
  Epoch highest_epoch_ = 0;
  bool was_stopped_ = false;
  bool is_done_ = false;
};

}  // namespace lento::ros2
