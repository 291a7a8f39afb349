#pragma once

#include "runtime/engine/laser.hpp"
#include "runtime/scenario/surroundings.hpp"

namespace lento::demo {

/// All that a scenario puts in the robots' way, mapped or not, as their simulated lasers find it.
class RoomModel {
 public:
  static constexpr double laser_reach = 4;
  static constexpr double robot_radius = 0.15;

  explicit RoomModel(Surroundings surroundings) : walls_(std::move(surroundings)) {}

  /// `robots` may hold the one that looks.
  [[nodiscard]] Laser look(const Flat& position, double yaw, std::span<const Flat> robots) const {
    Laser laser(position, yaw, laser_reach);
    walls_.tree().visit_near(position, laser_reach, [&](const Obstacle& obstacle) { laser.meet(obstacle); });
    for (const Flat& robot : robots) {
      if ((robot - position).norm() > robot_radius) laser.meet({robot, robot, robot_radius});
    }
    return laser;
  }

  /// To the nearest obstacle within the laser's reach.
  [[nodiscard]] double gap_at(const Flat& position) const { return FreeSpace{walls_}.gap_at(position, laser_reach); }

 private:
  Walls walls_;
};

}  // namespace lento::demo
