#include "agents/motion/motion.hpp"

namespace lento {

void Motion::reserve(std::size_t mapped_obstacles) {
  if (limits_.spacing == 0) return;
  neighbors_.reserve(limits_);
  obstacles_.reserve(limits_.most_neighbors + mapped_obstacles);
}

void Motion::restart() {
  neighbors_ = {};
  jam_ = {};
}

void Motion::keep_within(const std::optional<FieldOfView>& view) {
  view_ = view;
  limits_.own.reverses = may_reverse_ && (!view || view->covers(std::numbers::pi));
}

void Motion::look(const Sighting& sighting, Ticks now, bool is_measured) {
  ++steps_;
  looks_away_ = false;
  own_.see(sighting);
  brake();
  // A robot sends where it is, and a model where its step has taken it.
  if (limits_.spacing > 0) neighbors_.age(limits_, now, is_measured ? 0 : limits_.step_ticks);
}

double Motion::obstacle_reach() const {
  constexpr double steering_spacings = 1.25;  // `avoid` looks less far ahead than that, and the way to brake.
  constexpr double steps_in_a_shift = 4;      // A move within the acceleration shifts the stop by less.
  const Abilities& own = limits_.own;
  const double for_steering = steering_spacings * limits_.spacing + (own_.steady_ahead() - own_.ahead()).norm();
  const double for_check = limits_.spacing / 2 + 2 * own.repeats * steps_in_a_shift * own.max_speed;
  return std::max(for_steering, for_check) + own_.uncertainty() + own.pose_error +
         braking_distance(own.max_speed, own.max_acceleration);
}

bool Motion::is_near(SenderId id) const {
  const Neighbor* neighbor = neighbors_.find(id);
  return neighbor != nullptr && neighbor->heard_distance <= limits_.near_distance();
}

Move Motion::move_for(const Scene& scene, const Wish& wish, const Point& velocity) {
  const bool is_still = is_resting_ && velocity.isZero(0) && own_.move(1).way.isZero(0);
  if (is_still && limits_.own.facing) return face(scene, wish.turn + *limits_.own.facing);
  if (!view_) return drive(scene, velocity);
  const std::optional<Move> move = view_->drive_in_view(scene, velocity);
  looks_away_ = !move;
  return move.value_or(own_.braking());
}

void Motion::steer(Wish wish) {
  // An agent comes to rest well inside the radius, so that noise cannot wake it. Without a body, errors add up along
  // the links.
  const double settling_part = limits_.has_bodies ? 1.0 / 4 : 1.0 / 8;
  constexpr double waking_part = 0.75;  // The rest of the radius is for the error of its own idea of where it is.
  if (is_unsure()) return;
  const double radius = limits_.own.rest_radius * (is_resting_ ? waking_part : settling_part);
  is_resting_ = !wish.is_place_moving && wish.way_left.norm() < radius;
  wish.velocity = shortened_to(wish.velocity, is_resting_ ? 0 : speed_part_ * limits_.own.max_speed);
  const Scene now = scene();
  const bool keeps_clear = limits_.spacing > 0;
  const Point velocity = keeps_clear ? avoid(now, wish) : wish.velocity;
  const Move move = move_for(now, wish, velocity);
  const Move checked = keeps_clear ? check(now, move) : move;
  own_.command(view_ ? view_->kept_in_view(now, checked, move.turn) : checked);
  if (keeps_clear) jam_.watch(now, wish, velocity != wish.velocity || own_.move(0).way != move.way);
}

}  // namespace lento
