#pragma once

#include <deque>

#include "runtime/ros2/robot/placement.hpp"

namespace lento::ros2 {

/// Gives a Controller each scan with the pose from which it was taken, or says why the robot cannot rely on its laser.
class ScanWatch {
 public:
  /// `fleet` and `transport` must outlive it.
  ScanWatch(const FleetPlan& fleet, AgentId agent, Transport& transport);

  /// In every cycle with a good pose. `now` is the steady time.
  void pass_on(const PoseWatch& pose, const Placement& placement, Nanoseconds now, Controller& controller);
  /// Empty while scans come.
  [[nodiscard]] std::string doubt(Nanoseconds now) const;
  [[nodiscard]] Topic& topic() { return topic_; }

 private:
  struct TimedPose {
    Nanoseconds stamp;
    Pose pose;
  };

  struct Mount {
    Pose pose{};  ///< On the base.
    bool is_upside_down = false;
    std::string fault{};
  };

  [[nodiscard]] Mount mount_of(std::string_view frame, std::string base, const TransformTree* tree) const;
  /// Between the two poses round that stamp, or the nearest.
  [[nodiscard]] Pose pose_at(Nanoseconds stamp) const;

  Topic topic_;
  std::optional<Pose> origin_;
  Nanoseconds timeout_;
  std::deque<TimedPose> poses_;         ///< Those of the last timeout, in their own frame.
  std::optional<StampedScan> waiting_;  ///< For a pose that is as new.
  std::optional<Nanoseconds> taken_at_;
  std::string fault_;  ///< What was wrong with the last scan.
};

}  // namespace lento::ros2
