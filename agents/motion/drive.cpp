#include "agents/motion/scene.hpp"

namespace lento {
namespace {

/// How far a differential drive has to turn to get its wheels along the velocity, forward or back.
double angle_to(const Scene& scene, double forward, double left) {
  // A drive that starts across its way chooses by where its turn is taking it, or noise would have it dither.
  constexpr double starting_part = 0.1;  // It counts as starting below this part of the top speed.
  constexpr double steps_ahead = 10;
  constexpr double most_radians_ahead = 0.35;  // More than the noise of a heading, and far from a right angle.
  const bool is_starting = scene.own.usual_way().norm() < starting_part * scene.limits.own.max_speed;
  const double turn = scene.own.move(1).turn;
  const double ahead = is_starting ? std::clamp(steps_ahead * turn, -most_radians_ahead, most_radians_ahead) : 0;
  const double sense = std::copysign(1.0, std::cos(ahead) * forward + std::sin(ahead) * left);
  return std::atan2(sense * left, sense * forward);
}

/// Drives the part of the velocity that lies along the wheels, forward or back, and turns them toward the rest.
Move drive_on_wheels(const Scene& scene, const Point& velocity) {
  // Below this part of the top speed a drive turns less and less, so that noise cannot spin it.
  constexpr double creeping_part = 0.04;
  constexpr double turn_braking = 1.5;  // 2 would need all of the turn's acceleration to stop on the heading.
  const Abilities& abilities = scene.limits.own;
  const Move& last = scene.own.move(1);
  const double heading = scene.own.steady_heading();
  const Point along(std::cos(heading), std::sin(heading), 0);
  const double forward = along.dot(velocity);
  const double left = along.x() * velocity.y() - along.y() * velocity.x();
  const double angle = angle_to(scene, forward, left);

  const double turn_change = max_turn_change(abilities);
  const double urge = std::min(velocity.norm() / (creeping_part * abilities.max_speed), 1.0);
  // A heading has to settle sooner than a position, so it allows for only half of the delay, and for this step.
  const double turning_steps = abilities.settling_steps + abilities.delay_steps / 2.0 + 1;
  double turn = std::min(urge * std::abs(angle) / turning_steps, abilities.max_turn);
  if (turn > 0) turn = std::copysign(std::min(turn, std::sqrt(turn_braking * turn_change * std::abs(angle))), angle);
  turn = std::clamp(turn, last.turn - turn_change, last.turn + turn_change);

  // The new velocity has to be within one acceleration of the last, so a sharp turn may have to wait. It gets half of
  // that acceleration, which leaves most of it for braking.
  const double last_speed = last.way.norm();
  if (last_speed > 0)
    turn = std::clamp(turn, -abilities.max_acceleration / last_speed / 2, abilities.max_acceleration / last_speed / 2);
  const Point new_along(std::cos(heading + turn), std::sin(heading + turn), 0);
  const double speed = new_along.dot(last.way);
  const double sideways = last.way.squaredNorm() - speed * speed;
  const double change = std::sqrt(std::max(abilities.max_acceleration * abilities.max_acceleration - sideways, 0.0));
  return {std::clamp(forward, speed - change, speed + change) * new_along, turn};
}

}  // namespace

Move drive(const Scene& scene, const Point& velocity) {
  if (scene.limits.own.max_turn > 0) return drive_on_wheels(scene, velocity);
  const Point& last = scene.own.move(1).way;
  const double acceleration = scene.limits.own.max_acceleration;
  return {(velocity - last).norm() <= acceleration ? velocity
                                                   : Point(last + shortened_to(velocity - last, acceleration))};
}

}  // namespace lento
