// A move shifts the point where the body would stop, and braking shifts it by nothing. The shift may close at most half
// of the gap to any place that a neighbor may claim by now. docs/swarms.md says why that is enough.
#include <array>

#include "agents/motion/scene.hpp"

namespace lento {
namespace {

/// The directions in which somebody may be, and how far a shift may go in any of them.
struct Cone {
  Point axis;
  double cosine;  ///< The cosine of the half angle, or -1 for all directions.
  double allowance;

  /// The cone's direction that `shift` goes most along.
  [[nodiscard]] Point worst_direction(const Point& shift) const {
    if (cosine == 1) return axis;
    const double along = shift.dot(axis);
    if (along >= cosine * shift.norm()) return shift.normalized();
    const Point across = shift - along * axis;
    // For a shift straight away from the axis, what is left across is rounding.
    if (across.norm() < rounding_remainder * -along) return cosine * axis;
    return cosine * axis + std::sqrt(1 - cosine * cosine) * across.normalized();
  }
};

/// Far more than can be within one step of a body. With more, it brakes.
constexpr std::size_t most_cones = 64;

class Cones {
 public:
  /// Holds a cone for all that a shift of that length could come to. Shifts and cones are in the squeezed space.
  Cones(const Scene& scene, const Segment& braking, double longest_shift)
      : scene_(scene), line_(squeezed(braking)), radius_(scene.own.uncertainty()), longest_shift_(longest_shift) {
    for (const Neighbor& neighbor : scene.neighbors) heed(neighbor);
    for (const Obstacle& obstacle : scene.obstacles) heed(obstacle);
    visit_sides(scene, braking, [&](const Point& outward, double distance) {
      const double gap = distance - radius_ - scene.limits.spacing / 2;
      add({outward, 1, allowance_for(gap * scene.limits.squeezed(outward).norm())});
    });
  }

  /// How much of a shift is allowed, from 0 to 1.
  [[nodiscard]] double part_of(const Point& shift) const {
    double part = has_too_many_ ? 0 : 1;
    for (const Cone& cone : all()) {
      const double closing = shift.dot(cone.worst_direction(shift));
      if (part * closing > cone.allowance) part = cone.allowance / closing;
    }
    return part;
  }

  /// An allowed shift near to that one, and no longer.
  [[nodiscard]] Point deflected(Point shift) const {
    constexpr int most_passes = 8;  // It bounds the work. What is still not allowed after that is cut short.
    constexpr double slack_part = 1e-3;
    // Aiming a little inside each cone leaves nothing to take off where there is no allowance at all.
    const double slack = slack_part * shift.norm();
    bool has_changed = true;
    for (int pass = 0; pass < most_passes && has_changed; ++pass) {
      has_changed = false;
      for (const Cone& cone : all()) {
        const Point worst = cone.worst_direction(shift);
        const double excess = shift.dot(worst) - cone.allowance;
        if (excess <= 0) continue;
        shift -= std::min(excess + slack, shift.norm()) * worst;
        has_changed = true;
      }
    }
    shift = shortened_to(shift, longest_shift_);
    return part_of(shift) * shift;
  }

 private:
  [[nodiscard]] std::span<const Cone> all() const { return {cones_.data(), count_}; }

  [[nodiscard]] Segment squeezed(const Segment& line) const {
    return {scene_.limits.squeezed(line.from), scene_.limits.squeezed(line.to)};
  }

  [[nodiscard]] double allowance_for(double gap) const {
    constexpr double rounding = 1e-11;  // This part of the spacing covers the rounding of positions within 10 km.
    return std::max((gap - rounding * scene_.limits.spacing) / (2 * scene_.limits.own.repeats), 0.0);
  }

  void heed(const Neighbor& neighbor) {
    const Segment claim = squeezed({neighbor.claim.from, neighbor.claim.to});
    const double spacing = scene_.limits.spacing;
    const double widening = radius_ + neighbor.claim.radius + neighbor.growth;
    const Point apart = (claim.from + claim.to - line_.from - line_.to) / 2;
    // Most neighbors are far off, and a rough bound tells that without a square root.
    const double farthest = spacing + 2 * scene_.limits.own.repeats * longest_shift_ + widening +
                            (claim.to - claim.from).lpNorm<1>() + (line_.to - line_.from).lpNorm<1>();
    if (apart.squaredNorm() > 2 * farthest * farthest) return;
    const double distance = apart.norm();
    const double extent = widening + ((claim.to - claim.from).norm() + (line_.to - line_.from).norm()) / 2;
    if (allowance_for(distance - extent - spacing) >= longest_shift_) return;
    const double allowance = allowance_for(way_between(line_, claim).norm() - widening - spacing);
    // A silent neighbor may be all around by now, but to stand beside it for ever would help nobody.
    const double all_around = neighbor.is_still ? 0 : -1;
    const double cosine = extent < distance ? std::sqrt(1 - extent * extent / (distance * distance)) : all_around;
    add({apart.normalized(), cosine, allowance});
  }

  // An obstacle is convex and never moves, so one plane parts it from the body.
  void heed(const Obstacle& obstacle) {
    const Point way = way_to(obstacle, line_);
    add({way.normalized(), 1, allowance_for(way.norm() - obstacle.radius - radius_ - scene_.limits.spacing / 2)});
    if (scene_.own.delayed_way().isZero(0)) return;
    // A base that lags cuts corners, so a second plane keeps the shortcut from where it is to its stop clear.
    const Point direction = way_to(obstacle, {line_.from - scene_.own.delayed_way(), line_.to}).normalized();
    const auto along = [&](const Eigen::Vector2d& end) { return direction.head<2>().dot(end - line_.to.head<2>()); };
    const double distance = std::min(along(obstacle.from), along(obstacle.to)) - obstacle.radius;
    add({direction, 1, allowance_for(distance - radius_ - scene_.limits.spacing / 2)});
  }

  void add(const Cone& cone) {
    if (cone.allowance >= longest_shift_) return;
    has_too_many_ = has_too_many_ || count_ == cones_.size();
    if (!has_too_many_) cones_[count_++] = cone;
  }

  const Scene& scene_;
  Segment line_;  ///< The line along which the body would brake.
  double radius_;
  double longest_shift_;
  std::array<Cone, most_cones> cones_;
  std::size_t count_ = 0;
  bool has_too_many_ = false;
};

}  // namespace

Move check(const Scene& scene, const Move& move) {
  // A few ever smaller parts of a move are tried. Any choice of them is safe, and a finer one only costs time.
  constexpr std::array parts_on_wheels{0.5, 0.25, 0.1, 0.0};
  constexpr std::array parts_of_a_swerve{1.0, 0.7, 0.4, 0.1};
  constexpr double rounding = 1e-12;  // `drive` asks for just the most acceleration.
  const double acceleration = scene.limits.own.max_acceleration;
  const Point& last = scene.own.move(1).way;
  const Point last_stop = braking_way(last, acceleration);
  const auto shift_of = [&](const Point& way) {
    return scene.limits.squeezed(way + braking_way(way, acceleration) - last_stop);
  };
  const Point shift = shift_of(move.way);
  const Cones cones(scene, {scene.own.ahead(), scene.own.ahead() + last_stop}, shift.norm());
  if (cones.part_of(shift) == 1) return move;

  Move braking = scene.own.braking();
  if (scene.limits.own.has_wheels) {
    // Wheels cannot swerve, but the body may go on turning, to drive off another way.
    const Point along = move.way.normalized();
    const Point slowest = along.dot(braking.way) * along;
    for (const double part : parts_on_wheels) {
      const Point way = slowest + part * (move.way - slowest);
      const bool can_reach = (way - last).norm() <= acceleration * (1 + rounding);
      if (can_reach && shift_of(way).norm() <= shift.norm() && cones.part_of(shift_of(way)) == 1)
        return {way, move.turn};
    }
    return {braking.way, braking.way.isZero(0) ? move.turn : 0};
  }
  const Point allowed = scene.limits.unsqueezed(cones.deflected(shift));
  for (const double part : parts_of_a_swerve) {
    const Point way = velocity_to_stop_after(last_stop + part * allowed, acceleration);
    if ((way - last).norm() <= acceleration && way.norm() <= scene.limits.own.max_speed) return {way};
  }
  return braking;
}

}  // namespace lento
