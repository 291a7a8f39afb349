#pragma once

#include <mutex>

#include "runtime/ros2/fleet/followed_pose.hpp"
#include "runtime/ros2/fleet/status.hpp"
#include "runtime/ros2/supervisor/fleet_recorder.hpp"
#include "runtime/ros2/transport/node.hpp"

namespace lento::ros2 {

/// Publishes the leader schedule, takes commands, and records, for the scenario's duration. Time 0 is when every robot
/// has been heard or five seconds after the first, and with `supervised` no sooner than the start.
///
/// Its cycles only listen, pass a stop on and send the heartbeat, so no long schedule or slow disk holds those up.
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
    std::size_t possible_sources = 0;
    std::optional<Topic> news{};
    std::optional<Nanoseconds> heard_at{};
    Nanoseconds clock_ahead = 0;  ///< How far the robot's time is ahead of the supervisor's steady one.
  };
  /// What the cycles have left for the recorder.
  struct Backlog {
    std::vector<FleetSight> sights;
    std::vector<std::string> commands;
  };

  [[nodiscard]] std::optional<Message> newest_message_of(AgentId agent);
  void listen_to(AgentId agent);
  [[nodiscard]] std::vector<std::string> take_commands();
  /// Empty once it is started, and while the fleet is not stopped.
  [[nodiscard]] std::string reason_to_wait() const;
  [[nodiscard]] bool may_begin();
  /// Keeps to the robots' own time, so that the supervisor's clock does not matter.
  void follow_fleet_time();
  void beat();
  void hand_over(const std::vector<std::string>& commands);
  void work_off_backlog();

  const FleetPlan& fleet_;
  const Plan& plan_;
  Transport& transport_;
  Notify notify_;
  Announcer announce_;
  StopLatch latch_;
  StatusWriter status_;
  Topic commands_;
  Topic heartbeats_;
  Topic heard_heartbeats_;
  std::optional<FollowedPose> followed_;
  std::vector<Robot> robots_;
  FleetSight sight_;
  std::optional<Nanoseconds> fleet_ahead_;  ///< The fleet's time less the steady time.
  std::optional<Nanoseconds> first_heard_at_;
  std::optional<Nanoseconds> rival_heard_at_;
  std::optional<std::int64_t> first_tick_;
  std::string name_;        ///< Tells its heartbeat from another supervisor's.
  FleetRecorder recorder_;  ///< Only the chore uses it.
  std::mutex mutex_;        ///< Guards the next two.
  Backlog backlog_;
  std::exception_ptr failure_;
  std::unique_ptr<Chore> chore_;
};

}  // namespace lento::ros2
