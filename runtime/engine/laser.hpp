#pragma once

#include <array>

#include "agents/map/walls.hpp"

namespace lento {

/// A simulated laser with a ray for each degree, from straight back.
class Laser {
 public:
  static constexpr std::size_t rays = 360;

  Laser(Flat position, double yaw, double reach);

  /// Shortens the rays that meet it. A ray is as wide as the gap to the next, so nothing is too thin to be seen.
  void meet(const Obstacle& obstacle);
  /// Rays that one of these stops before their end give no reading.
  void shade(const ObstacleTree& walls);

  /// As a robot takes it that believes its laser to be at `position`. It lasts as long as this does.
  [[nodiscard]] Scan scan(const Flat& position) const;

 private:
  Flat position_;
  double yaw_;
  double reach_;
  std::array<Flat, rays> directions_;
  std::array<float, rays> ranges_{};
};

}  // namespace lento
