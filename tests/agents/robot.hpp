#pragma once

#include <Eigen/Geometry>

#include "scenarios/fleet/base_model.hpp"
#include <lento/agents/controller.hpp>

namespace lento::test {

/// A Controller on a simulated base.
struct Robot {
  Robot(const ControllerOptions& options, double start_yaw,
        const demo::BaseTraits& traits = {.latency = 0.05, .lag = 0.1})
      : controller(options),
        base(traits),
        position(options.state),
        yaw(start_yaw),
        has_wheels(options.base == Base::differential) {}

  void drive(std::chrono::nanoseconds now, double seconds) {
    command = controller.step(now, position + pose_error, yaw);
    if (command.warning) warnings.push_back(*command.warning);
    const Eigen::Rotation2Dd turn(yaw);
    const Eigen::Vector2d own =
        has_wheels ? Eigen::Vector2d(command.speed, 0) : turn.inverse() * Eigen::Vector2d(command.velocity);
    const demo::BasePose moved = base.drive({own.x(), own.y(), 0, command.turn_rate}, seconds);
    position += turn * Eigen::Vector2d(moved.x, moved.y);
    yaw += moved.yaw;
  }

  Controller controller;
  demo::BaseModel base;
  Eigen::Vector2d position;
  Eigen::Vector2d pose_error = Eigen::Vector2d::Zero();
  double yaw;
  bool has_wheels;
  Command command;
  std::vector<Warning> warnings;
};

/// Robot 0 starts at (-1, 0) and robot 1 at (1, 0), and their places are the other way round.
inline ControllerOptions swapping(SenderId id, std::optional<Base> base) {
  const Eigen::Vector2d start(id == 0 ? -1 : 1, 0);
  return {.id = id,
          .state = start,
          .offset = -start,
          .period = std::chrono::milliseconds(50),
          .rules = {.selection = Selection::lag},
          .range = 9,
          .max_speed = 0.5,
          .spacing = 0.4,
          .body = Body{0.8, 0.15, 0.005},
          .base = base,
          .tolerance = 0.03};
}

}  // namespace lento::test
