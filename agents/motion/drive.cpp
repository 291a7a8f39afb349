#include "agents/motion/scene.hpp"

namespace lento {
namespace {

constexpr double full_turn = 2 * std::numbers::pi;

/// How far a differential drive has to turn to get its wheels along the velocity, forward or back.
double angle_to(const Scene& scene, double forward, double left) {
  // A drive that starts across its way chooses by where its turn is taking it, or noise would have it dither.
  constexpr double starting_part = 0.1;        // It counts as starting below this part of the top speed.
  constexpr double seconds_ahead = 0.5;        // About as long as a turn takes to reverse.
  constexpr double most_radians_ahead = 0.35;  // More than the noise of a heading, and far from a right angle.
  const bool is_starting = scene.own.usual_way().norm() < starting_part * scene.limits.own.max_speed;
  const double turn = scene.own.move(1).turn;
  const double steps_ahead = seconds_ahead * scene.limits.own.steps_in_second;
  const double ahead = is_starting ? std::clamp(steps_ahead * turn, -most_radians_ahead, most_radians_ahead) : 0;
  if (!scene.limits.own.reverses) return ahead + std::remainder(std::atan2(left, forward) - ahead, full_turn);
  const double sense = std::copysign(1.0, std::cos(ahead) * forward + std::sin(ahead) * left);
  return std::atan2(sense * left, sense * forward);
}

/// This step's part of a turn by that angle. `urge` is from 0 to 1.
double turn_by(const Scene& scene, double angle, double urge) {
  constexpr double turn_braking = 1.5;  // 2 would need all of the turn's acceleration to stop on the heading.
  const Abilities& abilities = scene.limits.own;
  const double last_turn = scene.own.move(1).turn;
  const double turn_change = abilities.max_acceleration / widest_half_track;
  // A heading has to settle sooner than a position, so it allows for only half of the delay, and for this step.
  const double turning_steps = abilities.settling_steps + abilities.delay_steps / 2.0 + 1;
  double turn = std::min(urge * std::abs(angle) / turning_steps, abilities.max_turn);
  if (turn > 0) turn = std::copysign(std::min(turn, std::sqrt(turn_braking * turn_change * std::abs(angle))), angle);
  return std::clamp(turn, last_turn - turn_change, last_turn + turn_change);
}

/// Drives the part of the velocity that lies along the wheels, forward or back, and turns them toward the rest.
Move drive_on_wheels(const Scene& scene, const Point& velocity) {
  // Below this part of the top speed a drive turns less and less, so that noise cannot spin it.
  constexpr double creeping_part = 0.04;
  const Abilities& abilities = scene.limits.own;
  const Move& last = scene.own.move(1);
  const double heading = scene.own.steady_heading();
  const Point along(std::cos(heading), std::sin(heading), 0);
  const double forward = along.dot(velocity);
  const double left = along.x() * velocity.y() - along.y() * velocity.x();
  const double urge = std::min(velocity.norm() / (creeping_part * abilities.max_speed), 1.0);
  double turn = turn_by(scene, angle_to(scene, forward, left), urge);

  // The new velocity has to be within one acceleration of the last, so a sharp turn may have to wait. It gets half of
  // that acceleration, which leaves most of it for braking.
  const double last_speed = last.way.norm();
  if (last_speed > 0)
    turn = std::clamp(turn, -abilities.max_acceleration / last_speed / 2, abilities.max_acceleration / last_speed / 2);
  const Point new_along(std::cos(heading + turn), std::sin(heading + turn), 0);
  const double speed = new_along.dot(last.way);
  const double sideways = last.way.squaredNorm() - speed * speed;
  const double change = std::sqrt(std::max(abilities.max_acceleration * abilities.max_acceleration - sideways, 0.0));
  const double wanted = abilities.reverses ? forward : std::max(forward, 0.0);
  return {std::clamp(wanted, speed - change, speed + change) * new_along, turn};
}

}  // namespace

Move face(const Scene& scene, double heading) {
  // A robot turns to within a degree, and starts again only beyond three, so that noise cannot keep it busy.
  const double near_enough = (scene.own.move(1).turn != 0 ? 1 : 3) * radians_per_degree;
  const double angle = std::remainder(heading - scene.own.steady_heading(), full_turn);
  return {Point::Zero(), turn_by(scene, angle, std::abs(angle) > near_enough ? 1 : 0)};
}

Move drive(const Scene& scene, const Point& velocity) {
  if (scene.limits.own.has_wheels) return drive_on_wheels(scene, velocity);
  const Point& last = scene.own.move(1).way;
  const double acceleration = scene.limits.own.max_acceleration;
  return {(velocity - last).norm() <= acceleration ? velocity
                                                   : Point(last + shortened_to(velocity - last, acceleration))};
}

}  // namespace lento
