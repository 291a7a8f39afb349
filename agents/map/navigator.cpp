#include "agents/map/navigator.hpp"

namespace lento {

void Navigator::reserve(Motion& motion) {
  motion.reserve(map_ ? map_->tree().all().size() : 0);
  if (map_) route_.reserve(*map_);
}

Aim Navigator::aim(Motion& motion, const Point& place, bool is_place_moving) {
  constexpr double negligible_spacings = 1e-3;
  if (!map_) return {place, true};
  const MotionLimits& limits = motion.limits();
  Aim aim = route_.aim(*map_, motion.own().steady_ahead(), place);
  const bool falls_short = aim.shortfall > limits.own.rest_radius + negligible_spacings * limits.spacing;
  blocked_steps_ = falls_short && !is_place_moving ? blocked_steps_ + 1 : 0;

  motion.obstacles().renew_mapped(map_->surroundings().arena);
  map_->tree().visit_near(motion.own().ahead().head<2>(), motion.obstacle_reach(),
                          [&](const Obstacle& obstacle) { motion.obstacles().add_mapped(obstacle); });
  return aim;
}

}  // namespace lento
