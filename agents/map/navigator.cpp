#include "agents/map/navigator.hpp"

namespace lento {

void Navigator::reserve(Motion& motion) {
  const std::size_t most_told = motion.limits().most_neighbors + Detour::most_robots;
  around_.reserve(map_->tree().all().size() + Seen::most_points + most_told);
  motion.reserve(around_.capacity());
  seen_.reserve(most_told);
  route_.reserve(*map_);
  detour_.reserve();
}

Point Navigator::drawn_in(const Point& input, const Point& place) {
  const Flat from = input.head<2>();
  const Flat offset = place.head<2>() - from;
  const double clearance = map_->clearance();
  // Only a wall hides it, and not the room that a body needs beside one.
  const auto is_cut = [&](const Flat& one, const Flat& other) {
    return map_->tree().is_in_way(one, other, clearance / 100, false);
  };
  if ((place.head<2>() - measured_for_).norm() > clearance / 2 ||
      is_cut(measured_point_, from + part_in_sight_ * offset)) {
    // A place goes out again no faster than it travels, or it would dart into every door that the input passes.
    const double most_part = part_in_sight_ + (place.head<2>() - measured_for_).norm() / offset.norm();
    measured_for_ = place.head<2>();
    const auto is_hidden = [&](double part) { return is_cut(from, from + part * offset); };
    const bool has_room = !map_->is_on_blocked_cell(from) && !map_->tree().is_within(from, clearance / 2);
    part_in_sight_ = 1;
    if (has_room && is_hidden(1)) {
      double hidden = 1;
      for (part_in_sight_ = 0; (hidden - part_in_sight_) * offset.norm() > clearance / 2;) {
        const double middle = (part_in_sight_ + hidden) / 2;
        (is_hidden(middle) ? hidden : part_in_sight_) = middle;
      }
      part_in_sight_ = std::max(part_in_sight_ - clearance / offset.norm(), 0.0);
    }
    part_in_sight_ = std::min(part_in_sight_, most_part);
    measured_point_ = from + part_in_sight_ * offset;
  }
  if (part_in_sight_ == 1) return place;
  const Flat point = from + part_in_sight_ * offset;
  return {point.x(), point.y(), place.z()};
}

void Navigator::give_obstacles(Motion& motion) {
  const Segment braking = motion.own().braking_line();
  const Flat here = braking.from.head<2>();
  const double reach = motion.obstacle_reach();
  if ((here - listed_.from).norm() + reach > listed_.radius || seen_.changes() != listed_at_changes_) {
    listed_ = {here, here, reach + map_->clearance()};
    listed_at_changes_ = seen_.changes();
    around_.clear();
    FreeSpace{*map_, seen_.tree()}.visit_near(here, listed_.radius,
                                              [&](const Obstacle& obstacle) { around_.push_back(obstacle); });
  }
  NearObstacles& near = motion.obstacles();
  near.renew_mapped(map_->surroundings().arena);
  for (const Obstacle& obstacle : around_) {
    if (gap_to(obstacle, here) <= reach) near.offer(obstacle, braking);
  }
  near.keep_the_foremost();
}

Aim Navigator::aim(Motion& motion, const Whither& whither, const Progress& progress) {
  constexpr double negligible_spacings = 1e-3;
  const MotionLimits& limits = motion.limits();
  const Point place = whither.is_travelling() ? drawn_in(whither.input, whither.place) : whither.place;
  const Point& here = motion.own().steady_ahead();
  Aim aim = route_.aim(*map_, seen_, here, place);
  // At most twice: for a try, and if that fails for the route as it was.
  while (detour_.consider(motion.scene(), progress, place.head<2>(), (aim.point - here).norm(), seen_, route_))
    aim = route_.aim(*map_, seen_, here, place);
  const bool falls_short = aim.shortfall > limits.own.rest_radius + negligible_spacings * limits.spacing;
  blocked_steps_ = falls_short && !whither.is_travelling() ? blocked_steps_ + 1 : 0;
  aim.drawn_in = (place - whither.place).norm();
  give_obstacles(motion);
  return aim;
}

}  // namespace lento
