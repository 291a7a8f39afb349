#include "agents/motion/scene.hpp"

namespace lento {

Wish go_to(const Scene& scene, const Point& place, const Point& rate) {
  const Abilities& abilities = scene.limits.own;
  const Point way = place + (abilities.delay_steps - 1) * rate - scene.own.steady_ahead();
  const double distance = way.norm();
  if (distance == 0) return {shortened_to(rate, abilities.max_speed), way};
  // Within the pose error it corrects ever more gently, or it would chase the noise.
  const double sure_distance = distance < abilities.pose_error ? distance * distance / abilities.pose_error : distance;
  // That leaves half of the acceleration to spare. A delay slows the end down, since it is never known exactly.
  const double speed = std::min(std::sqrt(abilities.max_acceleration * distance),
                                sure_distance / (abilities.settling_steps + abilities.delay_steps));
  return {shortened_to(rate + std::min(speed, 2 * abilities.max_speed) / distance * way, abilities.max_speed), way};
}

}  // namespace lento
