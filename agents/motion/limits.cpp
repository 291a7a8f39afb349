#include "agents/motion/braking.hpp"
#include "agents/motion/limits.hpp"

namespace lento {

Abilities Abilities::of(const Body& body, double max_speed, double step) {
  constexpr double rounding = 1e-9;
  constexpr double settling_seconds = 0.15;
  return {.max_speed = max_speed * step,
          .max_acceleration = body.max_acceleration * step * step,
          .delay_steps = static_cast<int>(std::ceil(body.delay / step - rounding)),
          .pose_error = body.pose_error,
          .rest_radius = body.pose_error,
          .settling_steps = std::max(Abilities().settling_steps, settling_seconds / step),
          .steps_in_second = 1 / step};
}

void Abilities::add(const BaseLimits& base, double step) {
  max_speed = max_speed > 0 ? std::min(max_speed, base.max_speed * step) : base.max_speed * step;
  max_turn = base.max_turn_rate * step;
  has_wheels = base.base == Base::differential;
  reverses = base.reverses;
  facing = base.facing;
}

double Abilities::longest_claim() const {
  return delay_steps * max_speed + braking_distance(max_speed, max_acceleration) + 2 * pose_error;
}

}  // namespace lento
