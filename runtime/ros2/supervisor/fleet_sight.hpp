#pragma once

#include "runtime/ros2/transport/transport.hpp"

namespace lento::ros2 {

/// What the supervisor knows of its fleet in one cycle.
struct FleetSight {
  struct Robot {
    bool is_located = false;  ///< The robot has been heard at some time.
    bool is_running = false;
    std::string links{};  ///< As the robot's topic `links` has them.
  };

  std::optional<std::int64_t> step;  ///< From time 0 on.
  Nanoseconds fleet_time = 0;        ///< Without the leaps that it has made since time 0.
  Nanoseconds leaps = 0;
  Nanoseconds steady = 0;
  double path_start = -HUGE_VAL;  ///< The latest that a robot tells of, in its time. See RearReport.
  Eigen::MatrixXd states;
  Eigen::MatrixXd estimates;  ///< With a body.
  std::vector<Robot> robots;
  std::optional<Pose> followed;  ///< The last good one on `follow_topic`. Its yaw never wraps round.
  std::uint32_t highest_epoch = 0;
  bool is_stopped = false;
  bool has_rival = false;  ///< Another supervisor is running.
};

}  // namespace lento::ros2
