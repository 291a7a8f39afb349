#pragma once

#include "runtime/analysis/calibrate/step_recording.hpp"
#include "runtime/ros2/fleet/pose_watch.hpp"
#include "runtime/ros2/fleet/status.hpp"
#include "runtime/ros2/robot/velocity_topic.hpp"
#include "runtime/ros2/transport/node.hpp"

namespace lento::ros2 {

/// What calibration needs of a scenario, which may still lack its body. Throws InputError.
[[nodiscard]] Scenario for_calibration(const Scenario& scenario);

/// Drives one base through steps on a short line and on the spot, records how it answers, and brings it back. It throws
/// RunError, and so stands, on a stop, if its pose is in doubt, or if it leaves the floor that it has asked for.
class CalibrationNode final : public Node {
 public:
  /// `fleet` and `transport` must outlive it.
  CalibrationNode(const FleetPlan& fleet, AgentId agent, Transport& transport, const Notify& notify);

  bool cycle(std::int64_t tick) override;
  void check_health() override;
  void halt() override;

  [[nodiscard]] const StepRecording& recording() const { return recording_; }

 private:
  struct Stage {
    double ends_at = 0;  ///< In seconds from the start.
    Twist twist{};
  };

  void require_the_base_alone();
  /// Nothing once it is back.
  [[nodiscard]] std::optional<Twist> steer(Nanoseconds now);
  void record(double time, const Pose& pose, const Twist& twist);
  [[nodiscard]] std::optional<Twist> way_back(const Pose& pose);

  std::string name_;
  const RobotSettings& robot_;
  Transport& transport_;
  Notify notify_;
  PoseWatch pose_;
  VelocityTopic velocity_;
  StopLatch latch_;
  StatusWriter status_;
  Topic others_;
  double speed_;
  double floor_ = 0;  ///< How far it may get from its start.
  std::vector<Stage> stages_;
  Nanoseconds announced_at_;
  std::optional<Nanoseconds> began_at_;
  Pose start_;
  bool is_at_start_ = false;
  bool was_halted_ = false;  ///< The recording would have a gap, with a command that it does not show.
  StepRecording recording_;
};

}  // namespace lento::ros2
