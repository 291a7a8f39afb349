#include <algorithm>

#include "agents/motion/motion.hpp"

namespace lento::detail {

Motion::Motion(const MotionLimits& limits, std::span<const SenderId> ids, std::span<const double> weights, bool anyone,
               std::shared_ptr<const Map> map)
    : limits_(limits),
      hearing_(limits.spacing > 0 ? limits.hearing() : -1),
      anyone_(anyone),
      map_(std::move(map)),
      own_(limits.own) {
  for (std::size_t index = 0; index < ids.size() && limits.range > 0; ++index)
    links_.push_back({ids[index], weights[index]});
  std::sort(links_.begin(), links_.end(), [](const Link& one, const Link& other) { return one.source < other.source; });
}

void Motion::reserve() {
  if (limits_.spacing == 0) return;
  neighbors_.reserve(limits_);
  obstacles_.resize(limits_.most_neighbors + (map_ ? map_->tree().all().size() : 0));
  if (map_) route_.reserve(*map_);
}

void Motion::restart() {
  neighbors_ = {};
  hindered_steps_ = 0;
  blocked_steps_ = 0;
}

std::optional<double> Motion::listed_link_from(SenderId sender) const {
  const auto found =
      std::partition_point(links_.begin(), links_.end(), [&](const Link& link) { return link.source < sender; });
  return found != links_.end() && found->source == sender ? std::optional(found->weight) : std::nullopt;
}

bool Motion::see(std::span<const Obstacle> obstacles) {
  has_too_many_obstacles_ = obstacles.size() > limits_.most_neighbors;
  obstacle_count_ = seen_count_ = has_too_many_obstacles_ ? 0 : obstacles.size();
  std::copy_n(obstacles.begin(), obstacle_count_, obstacles_.begin());
  return !has_too_many_obstacles_;
}

void Motion::look(const Sighting& sighting, Ticks now, bool is_measured) {
  own_.see(sighting);
  brake();
  // A robot sends where it is, and a model where its step has taken it.
  if (limits_.spacing > 0) neighbors_.age(limits_, now, is_measured ? 0 : limits_.step_ticks);
}

void Motion::find_obstacles() {
  const Abilities& own = limits_.own;
  // Farther off, neither the steering nor any shift of its claim can get to one.
  const double reach =
      2 * limits_.spacing + own_.uncertainty() + 3 * own.longest_claim() + 2 * own.repeats * own.max_speed;
  obstacle_count_ = seen_count_;
  map_->tree().visit_near(own_.ahead().head<2>(), reach, [&](const Obstacle& obstacle) {
    if (obstacle_count_ == obstacles_.size()) obstacles_.emplace_back();
    obstacles_[obstacle_count_++] = obstacle;
  });
}

void Motion::go_to_place(const Point& place, const Point& rate) {
  constexpr double slowest_part = 1e-3;  // Of the top speed. A place that is slower counts as still.
  const bool is_moving = rate.norm() > slowest_part * limits_.own.max_speed;
  const Aim aim = map_ ? route_.aim(*map_, own_.steady_ahead(), place) : Aim{place, true};
  const bool falls_short = aim.shortfall > limits_.own.rest_radius + slowest_part * limits_.spacing;
  blocked_steps_ = falls_short && !is_moving ? blocked_steps_ + 1 : 0;
  if (map_) find_obstacles();
  steer(go_to(scene(), aim.point, aim.is_place ? rate : Point::Zero()), is_moving && aim.is_place);
}

void Motion::steer(Wish wish, bool is_place_moving) {
  // It comes to rest well inside the radius, so that noise cannot wake it. Without a body, errors add up along the
  // links.
  const double settling_part = limits_.has_bodies ? 1.0 / 4 : 1.0 / 8;
  constexpr double waking_part = 0.75;  // The rest of the radius is for the error of its own idea of where it is.
  if (is_unsure()) return;
  const double radius = limits_.own.rest_radius * (is_resting_ ? waking_part : settling_part);
  is_resting_ = !is_place_moving && wish.way_left.norm() < radius;
  wish.velocity = shortened_to(wish.velocity, is_resting_ ? 0 : speed_part_ * limits_.own.max_speed);
  if (limits_.spacing == 0) return own_.command(drive(scene(), wish.velocity));
  own_.command(check(scene(), drive(scene(), avoid(scene(), wish))));
  watch_for_jam(wish.velocity);
  way_left_ = wish.way_left.norm();
}

double Motion::room() const {
  constexpr double patient_spacings = 2;  // Of way lost. Most holdups end by themselves before that.
  constexpr double room_for_way_lost = 0.15;
  constexpr double most_spacings = 0.6;
  if (!limits_.has_bodies) return 0;
  const double way_lost = hindered_steps_ * limits_.own.max_speed - patient_spacings * limits_.spacing;
  // Near its place it asks for none, or it would push its neighbors out of theirs.
  const double most = std::clamp(way_left_ - limits_.spacing, 0.0, most_spacings * limits_.spacing);
  return std::clamp(room_for_way_lost * way_lost, 0.0, most);
}

void Motion::watch_for_jam(const Point& wanted) {
  constexpr double spacings_to_get_away = 3;  // Going round one neighbor in circles stays within that.
  if (hindered_steps_ == 0 || (own_.ahead() - hindered_at_).norm() > spacings_to_get_away * limits_.spacing) {
    hindered_at_ = own_.ahead();
    hindered_steps_ = 0;
  }
  const double max_speed = limits_.own.max_speed;
  const bool is_hindered = wanted.norm() > max_speed / 100 && own_.move(0).way.dot(wanted) < wanted.squaredNorm() / 2;
  // It counts down more slowly, since an agent that is stuck is free for a step now and then.
  hindered_steps_ = std::clamp(hindered_steps_ + (is_hindered ? 1 : -0.25), 0.0, 12 * limits_.spacing / max_speed);
}

}  // namespace lento::detail
