#include "agents/motion/jam_watch.hpp"

namespace lento {

void JamWatch::watch(const Scene& scene, const Wish& wish, bool is_obstructed) {
  constexpr double spacings_to_get_away = 3;  // Going round one neighbor in circles stays within that.
  constexpr double content_part = 100;        // An agent that wishes for a hundredth of its speed is not held up.
  constexpr double recovery = 0.25;           // Slower than the count rises, since a jam lets a step through at times.
  constexpr double most_spacings = jammed_spacings + 2;  // So that a jam soon ends once the agent is free.
  constexpr double spacings_in_place = 0.25;             // Noise jostles bodies that stand close together by less.
  const double spacing = scene.limits.spacing;
  const double max_speed = scene.limits.own.max_speed;
  if (hindered_steps_ == 0 || (scene.own.ahead() - hindered_at_).norm() > spacings_to_get_away * spacing) {
    hindered_at_ = scene.own.ahead();
    hindered_steps_ = jammed_steps_ = 0;
  }
  const bool gets_under_half = scene.own.move(0).way.dot(wish.velocity) < wish.velocity.squaredNorm() / 2;
  const auto count = [&](double& steps, bool is_held) {
    steps = std::clamp(steps + (is_held ? 1 : -recovery), 0.0, most_spacings * spacing / max_speed);
  };
  const bool is_hindered = wish.velocity.norm() > max_speed / content_part && gets_under_half;
  const bool is_in_place = scene.limits.has_bodies && wish.way_left.norm() < spacings_in_place * spacing;
  count(hindered_steps_, is_hindered);
  // A body that chases a noisy place falls short of its wish too, but only for want of acceleration.
  count(jammed_steps_, is_hindered && is_obstructed && !is_in_place);
  distance_left_ = wish.way_left.norm();
  ++steps_since_standing_;
}

bool JamWatch::is_jammed(const MotionLimits& limits) const {
  return jammed_steps_ * limits.own.max_speed > jammed_spacings * limits.spacing;
}

bool JamWatch::has_lately_stood(const MotionLimits& limits) const {
  return steps_since_standing_ * limits.own.max_speed <= jammed_spacings * limits.spacing;
}

double JamWatch::room(const MotionLimits& limits) const {
  constexpr double patient_spacings = 2;  // Most holdups end by themselves before that much distance is lost.
  constexpr double room_for_distance_lost = 0.15;
  constexpr double most_spacings = 0.6;
  if (!limits.has_bodies) return 0;
  const double distance_lost = hindered_steps_ * limits.own.max_speed - patient_spacings * limits.spacing;
  // Near its place a body asks for none, or it would push its neighbors out of theirs.
  const double most = std::clamp(distance_left_ - limits.spacing, 0.0, most_spacings * limits.spacing);
  return std::clamp(room_for_distance_lost * distance_lost, 0.0, most);
}

}  // namespace lento
