#include "agents/map/detour.hpp"

namespace lento {
namespace {

Obstacle wall_of(const Neighbor& robot, const Scene& scene) {
  constexpr double radius_spacings = 0.6;  // As far as the steering keeps from a robot, less what it keeps from a wall.
  const double least = radius_spacings * scene.limits.spacing + robot.claim.radius;
  const Flat at = robot.claim.from.head<2>();
  // A silent one may be anywhere within its growth, but no route starts inside a wall.
  const double short_of_here = (at - scene.own.steady_ahead().head<2>()).norm() - least;
  return {at, at, std::max(least, std::min(least + (robot.is_still ? robot.growth : 0), short_of_here))};
}

/// How far the body could have gone while the robot has stood though it was asked for way. 0 unless that is long.
double wait_for(const Neighbor& robot, const MotionLimits& limits, const Progress& progress) {
  constexpr double long_spacings = 8;  // One that can make way has done so by then.
  if (robot.is_still) return HUGE_VAL;
  if (progress.asked_at == never || robot.stands_since == never) return 0;
  // One that asks for way itself is about to move, or to be made to.
  if (robot.request.is_made() && !robot.request.rank.gives_way) return 0;
  const double wait =
      limits.own.max_speed * limits.steps_in(progress.now - std::max(progress.asked_at, robot.stands_since));
  return wait > long_spacings * limits.spacing ? wait : 0;
}

}  // namespace

void Detour::forget_those_gone(const Scene& scene, const Flat& place) {
  constexpr double surely_heard_spacings = 3;
  const double spacing = scene.limits.spacing;
  std::erase_if(robots_, [&](const Obstacle& robot) {
    // A wide wall that the place has moved into would keep the body too far off to notice that its robot has left.
    if (gap_to(robot, place) < spacing / 2) return true;
    const auto is_there = [&](const Neighbor& one) {
      return (one.claim.from.head<2>() - robot.from).norm() < spacing / 2;
    };
    return (robot.from - scene.own.ahead().head<2>()).norm() < surely_heard_spacings * spacing &&
           std::ranges::none_of(scene.neighbors, is_there);
  });
}

double Detour::add_those_standing(const Scene& scene, const Progress& progress, const Lane& lane, const Flat& place) {
  const double spacing = scene.limits.spacing;
  double longest_wait = 0;
  for (const Neighbor& robot : scene.neighbors) {
    const double wait = wait_for(robot, scene.limits, progress);
    const Obstacle wall = wall_of(robot, scene);
    // One that is on the place is not in the way to it.
    if (wait == 0 || gap_to(wall, place) < spacing / 2 || lane.foot_of(wall.from).gap > wall.radius + spacing) continue;
    const auto is_it = [&](const Obstacle& known) { return (known.from - wall.from).norm() < spacing / 2; };
    if (std::ranges::any_of(robots_, is_it)) continue;
    if (robots_.size() == most_robots) robots_.erase(robots_.begin());
    robots_.push_back(wall);
    longest_wait = std::max(longest_wait, wait);
  }
  return longest_wait;
}

bool Detour::consider(const Scene& scene, const Progress& progress, const Flat& place, double way_left, Seen& seen,
                      Route& route) {
  constexpr double first_try = 2;  // The steering gets round one that has room beside it by then.
  constexpr double lane_spacings = 4;
  constexpr double patience = 1.3;  // Each try comes this many times later, since a search takes long.
  if (route.is_planning()) return false;
  if (const std::size_t before = robots_.size(); before > 0) {
    forget_those_gone(scene, place);
    const bool has_failed = route.falls_short();
    if (has_failed || progress.headway.is_there()) robots_.clear();
    if (has_failed) route.plan_anew();
    if (robots_.size() < before) seen.set_standing(robots_);
    if (has_failed) return true;
  }
  const double stalled_for = progress.headway.stalled_for();
  tried_at_ = std::min(tried_at_, stalled_for);
  if (stalled_for < std::max(first_try, patience * tried_at_) || route.falls_short()) return false;
  tried_at_ = stalled_for;
  const Lane lane = route.lane(scene.own.steady_ahead().head<2>(), lane_spacings * scene.limits.spacing);
  const double wait = add_those_standing(scene, progress, lane, place);
  if (wait == 0) return false;
  seen.set_standing(robots_);
  route.plan_anew(way_left + wait);
  return true;
}

}  // namespace lento
