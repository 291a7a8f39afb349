#pragma once

#include <deque>

#include "runtime/ros2/fleet/pose_watch.hpp"

namespace lento::ros2 {

/// Gives a Controller each scan with the pose from which it was taken, or says why the robot cannot rely on its laser.
class ScanWatch {
 public:
  /// `fleet` and `transport` must outlive it.
  ScanWatch(const FleetPlan& fleet, AgentId agent, Transport& transport);

  /// In every cycle with a good pose. `now` is the steady time.
  void pass_on(const PoseWatch& pose, Nanoseconds now, Controller& controller);
  /// Empty while scans come.
  [[nodiscard]] std::string doubt(Nanoseconds now) const;
  [[nodiscard]] Topic& topic() { return topic_; }

 private:
  struct TimedPose {
    Nanoseconds stamp;
    Pose pose;
  };

  /// Between the two poses round that stamp, or the nearest.
  [[nodiscard]] Pose pose_at(Nanoseconds stamp) const;

  Topic topic_;
  Pose origin_;
  Nanoseconds timeout_;
  std::deque<TimedPose> poses_;         ///< Those of the last timeout.
  std::optional<StampedScan> waiting_;  ///< For a pose that is as new.
  std::optional<Nanoseconds> taken_at_;
  std::string fault_;  ///< What was wrong with the last scan.
};

}  // namespace lento::ros2
