#pragma once

#include <cmath>

#include "agents/motion/geometry.hpp"
#include <lento/agents/message.hpp>

/// How far a body goes that loses `acceleration` of its speed at each step. Without a limit it stops at once.
namespace lento {

/// The velocity of the next step.
[[nodiscard]] inline Point braked(const Point& velocity, double acceleration) {
  return velocity - shortened_to(velocity, acceleration);
}

/// The distance that is left to brake after a step at that speed.
[[nodiscard]] inline double braking_distance(double speed, double acceleration) {
  const double steps = std::floor(speed / acceleration);
  return steps > 0 ? steps * speed - acceleration * steps * (steps + 1) / 2 : 0;
}

[[nodiscard]] inline Point braking_way(const Point& velocity, double acceleration) {
  const double speed = velocity.norm();
  return speed > acceleration ? Point(braking_distance(speed, acceleration) / speed * velocity) : Point::Zero();
}

/// The velocity whose step and braking together make `way`.
[[nodiscard]] inline Point velocity_to_stop_after(const Point& way, double acceleration) {
  const double length = way.norm();
  if (length <= acceleration) return way;
  const double steps = std::floor((std::sqrt(1 + 8 * length / acceleration) - 1) / 2);
  return (length + acceleration * steps * (steps + 1) / 2) / (steps + 1) / length * way;
}

/// By how much a claim can grow in that many steps. In one, its end moves by at most twice the speed.
[[nodiscard]] inline double growth_of(const Claim& claim, double steps) {
  const double at_full_speed = steps * claim.max_speed;
  if (steps == 0 || claim.max_acceleration >= claim.max_speed) return at_full_speed;
  const double speed = claim.velocity.norm();
  const double rising = std::clamp(std::floor((claim.max_speed - speed) / claim.max_acceleration), 0.0, steps);
  const double driven =
      rising * (speed + claim.max_acceleration * (rising + 1) / 2) + (steps - rising) * claim.max_speed;
  return std::min(2 * driven, at_full_speed + braking_distance(claim.max_speed, claim.max_acceleration));
}

}  // namespace lento
