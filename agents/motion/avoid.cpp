// Reciprocal velocity obstacles (ORCA), after van den Berg, Guy, Lin and Manocha. They make crowds flow, and promise
// nothing.
#include <array>
#include <numbers>

#include "agents/motion/scene.hpp"

namespace lento {
namespace {

/// In the plane only six can touch an agent at once. Those behind the nearest are left to the check.
constexpr std::size_t most_neighbors_heeded = 10;
constexpr std::size_t most_obstacles_heeded = 6;
constexpr std::size_t most_bounds = most_neighbors_heeded + most_obstacles_heeded + std::size_t{2} * max_position_axes;

/// The velocities whose part along `normal` is at least `least`.
struct Bound {
  Point normal;
  double least;
};

/// The few things that are nearest of those offered, in order.
template <class Thing, std::size_t Capacity>
class Nearest {
 public:
  struct Entry {
    const Thing* thing;
    double distance;
  };

  void offer(const Thing& thing, double distance) {
    if (count_ == Capacity && distance >= entries_.back().distance) return;
    count_ = std::min(count_ + 1, Capacity);
    std::size_t index = count_ - 1;
    for (; index > 0 && entries_[index - 1].distance > distance; --index) entries_[index] = entries_[index - 1];
    entries_[index] = {&thing, distance};
  }
  [[nodiscard]] std::span<const Entry> all() const { return {entries_.data(), count_}; }

 private:
  std::array<Entry, Capacity> entries_{};
  std::size_t count_ = 0;
};

/// The least change of the relative `velocity` with which two that are `apart` stay `radius` apart for `horizon` steps,
/// as its direction and its length along that.
Bound escape(const Point& apart, const Point& velocity, double radius, double horizon) {
  const double distance = apart.norm();
  const Point axis = distance > 0 ? Point(apart / distance) : Point::UnitX();
  if (distance <= radius) return {-axis, velocity.dot(axis) + (radius - distance) / horizon};
  const Point from_cap = velocity - apart / horizon;
  const double along = from_cap.dot(apart);
  if (along < 0 && along * along > radius * radius * from_cap.squaredNorm()) {
    const double length = from_cap.norm();
    return {from_cap / length, radius / horizon - length};
  }
  const Point across = velocity - velocity.dot(axis) * axis;
  const Point side = across.norm() > rounding_remainder * velocity.norm() ? across.normalized() : right_of(axis);
  const double sine = radius / distance;
  const Point normal = std::sqrt(1 - sine * sine) * side - sine * axis;
  return {normal, -velocity.dot(normal)};
}

class Avoidance {
 public:
  Avoidance(const Scene& scene, const Wish& wish) : scene_(scene), wish_(wish) {
    constexpr double spacings_ahead = 1.25;   // One second at 0.5 m/s and a spacing of 0.4 m.
    constexpr double least_steps = 2;         // Walls get half of the horizon, and that has to cover this step.
    constexpr double part_in_a_queue = 0.35;  // Those in a queue go the same way, and need to see less far ahead.
    const Abilities& abilities = scene.limits.own;
    horizon_ = std::max(spacings_ahead * scene.limits.spacing / abilities.max_speed,
                        abilities.max_speed / abilities.max_acceleration);
    horizon_ = std::max(horizon_ * (wish.queueing ? part_in_a_queue : 1), least_steps);
    Nearest<Neighbor, most_neighbors_heeded> neighbors;
    for (const Neighbor& neighbor : scene.neighbors)
      neighbors.offer(neighbor, scene.limits.squeezed(neighbor.claim.to - scene.own.ahead()).squaredNorm());
    Nearest<Obstacle, most_obstacles_heeded> obstacles;
    for (const Obstacle& obstacle : scene.obstacles)
      obstacles.offer(obstacle, way_from_here(obstacle).norm() - obstacle.radius);
    for (const auto& [neighbor, distance] : neighbors.all()) heed(*neighbor);
    first_wall_ = count_;
    for (const auto& [obstacle, distance] : obstacles.all()) keep_off(way_from_here(*obstacle).normalized(), distance);
    visit_sides(scene, {scene.own.steady_ahead(), scene.own.steady_ahead()},
                [&](const Point& outward, double distance) { keep_off(outward, distance); });
  }

  /// Hildreth's method. The bounds give a little, so that those which contradict each other are met halfway.
  [[nodiscard]] Point nearest_to(Point velocity, std::size_t first_bound = 0) const {
    constexpr int most_passes = 12;        // It bounds the work. The check makes up for what is left unmet.
    constexpr double give = 0.01;          // A bound yields by this part of the push that it exerts.
    constexpr double settled_part = 1e-3;  // A change below this part of the top speed does not show in a path.
    const double enough = settled_part * scene_.limits.own.max_speed;
    std::array<double, most_bounds> pushes{};
    double greatest_change = enough + 1;
    for (int pass = 0; pass < most_passes && greatest_change > enough; ++pass) {
      greatest_change = 0;
      for (std::size_t index = count_; index-- > first_bound;) {
        const Bound& bound = bounds_[index];
        const double change =
            std::max((bound.least - bound.normal.dot(velocity) - give * pushes[index]) / (1 + give), -pushes[index]);
        pushes[index] += change;
        velocity += change * bound.normal;
        greatest_change = std::max(greatest_change, std::abs(change));
      }
    }
    return shortened_to(velocity, scene_.limits.own.max_speed);
  }

  /// The velocity that the agent would take if it had no neighbors.
  [[nodiscard]] Point along_walls(const Point& velocity) const {
    return first_wall_ == count_ ? velocity : nearest_to(velocity, first_wall_);
  }

  /// Neighbors may give way, but walls do not.
  [[nodiscard]] Point allowed(const Point& velocity) const { return along_walls(nearest_to(velocity)); }

  [[nodiscard]] bool is_place_taken() const { return is_place_taken_; }
  /// Where a silent neighbor may be by now, the check lets an agent go only straight away from it. Zero elsewhere.
  [[nodiscard]] const Point& retreat() const { return retreat_; }

 private:
  [[nodiscard]] Point way_from_here(const Obstacle& obstacle) const {
    return way_to(obstacle, {scene_.own.steady_ahead(), scene_.own.steady_ahead()});
  }

  /// The spacing with a margin, so that the check seldom binds: nobody makes way for an agent that the check holds.
  /// The margin shrinks to zero at rest, so that places may be just the spacing apart.
  [[nodiscard]] double roomy_spacing(double other_speed, double margin = 0.1) const {
    constexpr double pose_errors = 1.2;  // The check goes by the noisy pose, which is that far from the steady one.
    constexpr double slow_part = 0.3;    // From this part of the top speed on, the margin is whole.
    const double speed = std::max(wish_.velocity.norm(), other_speed);
    const double haste = std::min(speed / (slow_part * scene_.limits.own.max_speed), 1.0);
    return scene_.limits.spacing * (1 + margin * haste) + pose_errors * scene_.limits.own.pose_error;
  }

  /// How much of the avoiding is this agent's. In a queue it all falls to the one behind, or the one in the door would
  /// wait for those beside it.
  [[nodiscard]] double share_with(const Neighbor& neighbor, const Point& apart) const {
    constexpr double most_opposed =
        -0.5;                         // The cosine between two that come to a door along the wall from either side.
    constexpr double steepness = 20;  // Only two that are abreast share it.
    if (neighbor.is_still) return 1;
    const detail::Request& request = neighbor.request;
    if (!wish_.queueing || !request.is_made() || request.rank.gives_way) return 0.5;
    const Point along = Point(request.lane[0][0], request.lane[0][1], 0).normalized();
    if (along.dot(wish_.queueing->along) < most_opposed) return 0.5;
    const double ahead = (along + wish_.queueing->along).normalized().dot(apart.normalized());
    return std::clamp(0.5 + steepness * ahead, 0.0, 1.0);
  }

  void heed(const Neighbor& neighbor) {
    const Claim& claim = neighbor.claim;
    const Point velocity = neighbor.is_still ? Point::Zero() : claim.velocity;
    const Point place = claim.to - braking_way(velocity, claim.max_acceleration) + neighbor.age_steps * velocity;
    const MotionLimits& limits = scene_.limits;
    const Point apart = limits.squeezed(place - scene_.own.steady_ahead());
    const double share = share_with(neighbor, apart);
    if (share == 0) return;
    // Late messages come and go, so most of their uncertainty is left to the check. That of a silent one stays.
    // Of two agents that ask for room, the one that has waited longer gets it. In a queue the order settles that.
    const double room = wish_.queueing ? 0 : std::max(neighbor.room - scene_.room, 0.0);
    const double radius = roomy_spacing(velocity.norm()) + scene_.own.uncertainty() + claim.radius +
                          (neighbor.is_still ? neighbor.growth : room);
    const Point own_velocity = limits.squeezed(scene_.own.move(1).way);
    // Points follow their leader's position, so a margin that pushed it would drive the whole formation off.
    const bool may_push = limits.has_bodies && !neighbor.is_still;
    const Bound way_out = escape(apart, own_velocity - limits.squeezed(velocity),
                                 may_push ? radius : std::min(radius, apart.norm()), horizon_);
    const Point normal = limits.squeezed(way_out.normal);
    const double length = limits.height_scale == 1 ? 1 : normal.norm();
    add({normal / length, (way_out.normal.dot(own_velocity) + share * way_out.least) / length});
    constexpr double resting_part = 0.01;  // A neighbor below this part of the top speed will not soon leave.
    const bool stays = velocity.norm() <= resting_part * scene_.limits.own.max_speed;
    const double place_apart = (apart - limits.squeezed(wish_.way_left)).norm();
    is_place_taken_ = is_place_taken_ || (stays && place_apart < (neighbor.is_still ? radius : limits.spacing / 2));
    const double checked_radius = radius - roomy_spacing(0) + limits.spacing;
    if (neighbor.is_still && neighbor.growth > 0 && apart.norm() < checked_radius && place_apart >= radius)
      retreat_ -= limits.unsqueezed(apart).normalized();
  }

  void keep_off(const Point& direction, double distance) {
    // Within the margin it only comes no nearer. It backs off from nearer than that, or a base's drift would add up.
    const double room = distance - scene_.own.uncertainty();
    const double gap = room - std::clamp(room, scene_.limits.spacing / 2, roomy_spacing(0, wall_margin) / 2);
    // A wall never comes toward the agent, so half of the horizon is as safe as all of it is for a neighbor.
    add({-direction, -gap / (horizon_ / 2)});
  }

  void add(const Bound& bound) {
    if (bound.least > -scene_.limits.own.max_speed) bounds_[count_++] = bound;
  }

  const Scene& scene_;
  const Wish& wish_;
  double horizon_;
  std::array<Bound, most_bounds> bounds_;
  std::size_t first_wall_ = 0;  ///< The bounds of obstacles and the arena come last.
  std::size_t count_ = 0;
  bool is_place_taken_ = false;
  Point retreat_ = Point::Zero();
};

}  // namespace

Point avoid(const Scene& scene, const Wish& wish) {
  constexpr double widest_turn = 50 * std::numbers::pi / 180;  // Short of a right angle, so it still gains ground.
  constexpr double fading = 2.5;  // The turn fades out between a spacing from the place and 1 / 2.5 of one nearer.
  const Avoidance avoidance(scene, wish);
  if (!avoidance.retreat().isZero(0)) return avoidance.allowed(wish.velocity.norm() * avoidance.retreat().normalized());
  Point straight = avoidance.allowed(wish.velocity);
  // To turn from a wall would only lead away from the door.
  const Point alone = avoidance.along_walls(wish.velocity);
  const double wanted = alone.squaredNorm();
  if (wanted == 0 || straight == alone || avoidance.is_place_taken()) return straight;

  // All turn the same way, by as much as they are held up, which ends symmetric stalls. Within a spacing of its place
  // there is nobody to go round, and two that want the same place would circle it.
  const double lost = std::clamp(1 - straight.dot(alone) / wanted, 0.0, 1.0);
  const double way_to_go = std::clamp(wish.way_left.norm() / scene.limits.spacing * fading - (fading - 1), 0.0, 1.0);
  // A queue turns away from the doorpost that it is to round, and so fills the whole door.
  const double angle = widest_turn * lost * way_to_go * (wish.queueing ? wish.queueing->bend : 1);
  return avoidance.allowed(std::cos(angle) * alone + std::sin(angle) * std::sqrt(wanted) * right_of(alone));
}

}  // namespace lento
