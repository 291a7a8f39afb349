#include <algorithm>

#include "agents/motion/near_obstacles.hpp"
#include "agents/motion/scene.hpp"

namespace lento {

void NearObstacles::offer(const Obstacle& obstacle, const Segment& braking) {
  const Eigen::Vector2d way = way_to(obstacle, braking).head<2>();
  const double distance = way.norm();
  offered_.push_back({&obstacle, way / distance, distance - obstacle.radius});
}

void NearObstacles::keep_the_foremost() {
  constexpr double rounding = 1e-13;
  while (!offered_.empty()) {
    const Offer nearest = *std::ranges::min_element(offered_, {}, &Offer::gap);
    const auto depth_of = [&](const Obstacle& obstacle) {
      const Eigen::Vector2d& base = nearest.obstacle->from;
      return std::min(nearest.toward.dot(obstacle.from - base), nearest.toward.dot(obstacle.to - base)) -
             obstacle.radius;
    };
    const double plane = nearest.gap > 0 ? depth_of(*nearest.obstacle) - rounding : HUGE_VAL;
    all_.push_back(*nearest.obstacle);
    std::erase_if(offered_, [&](const Offer& one) {
      return one.obstacle == nearest.obstacle || depth_of(*one.obstacle) >= plane;
    });
  }
}

}  // namespace lento
