#include "agents/map/route.hpp"

namespace lento {
namespace {

/// A shortest route only grazes a corner.
bool grazes(const Corner& corner, const Flat& way, double length) {
  constexpr double steepest = 0.7;  // The sine of 45°, which is the widest that a polygon bends at a corner.
  return std::abs(corner.outward.dot(way)) <= steepest * length;
}

}  // namespace

void Route::reserve(const Map& map) {
  stops_.reserve(std::min(map.corner_count(), most_corners) + 1);
  points_.reserve(stops_.capacity());
}

bool Route::gather(const Map& map, const Flat& from, const Flat& goal, double longest) {
  stops_.clear();
  stops_.push_back({{from, Flat::Zero()}, (goal - from).norm(), 0});
  const auto is_on_a_route = [&](const Eigen::AlignedBox2d& box) {
    return box.exteriorDistance(from) + box.exteriorDistance(goal) <= longest + 2 * map.corner_reach();
  };
  const bool is_full = map.tree().any_of(is_on_a_route, [&](std::size_t index) {
    for (const Corner& corner : map.corners_of(index)) {
      if (stops_.size() > most_corners) return true;
      const double to_goal = (goal - corner.at).norm();
      if ((corner.at - from).norm() + to_goal <= longest) stops_.push_back({corner, to_goal});
    }
    return false;
  });
  return !is_full && stops_.size() <= map.corner_count() && std::isfinite(longest);
}

std::optional<std::size_t> Route::search(const Map& map, const std::optional<Flat>& goal, double longest) {
  for (Stop* next = stops_.data(); next != nullptr;) {
    Stop& current = *next;
    const auto index = static_cast<std::size_t>(next - stops_.data());
    current.is_reached = true;
    if (goal && map.is_open(current.corner.at, *goal)) return index;
    next = nullptr;
    for (Stop& stop : stops_) {
      if (stop.is_reached) continue;
      const Flat way = stop.corner.at - current.corner.at;
      const double length = way.norm();
      const double from_start = current.from_start + length;
      const bool is_better = from_start < stop.from_start && from_start + stop.to_goal <= longest;
      if (is_better && (index == 0 || (grazes(current.corner, way, length) && grazes(stop.corner, way, length))) &&
          map.is_open(current.corner.at, stop.corner.at)) {
        stop.from_start = from_start;
        stop.before = index;
      }
      if (stop.from_start + stop.to_goal < (next != nullptr ? next->from_start + next->to_goal : HUGE_VAL))
        next = &stop;
    }
  }
  return std::nullopt;
}

void Route::set_points(std::size_t last, const Flat& end) {
  points_.assign(1, end);
  for (; last != 0; last = stops_[last].before) points_.push_back(stops_[last].corner.at);
}

// The nearest point that a body can get to lies on the outline of an obstacle, on one side or the other.
void Route::settle_for_nearest(const Map& map, const Flat& place) {
  const Flat from = stops_[0].corner.at;
  // Without a least gain, a body would wander among points that are as near as one another.
  constexpr double gains_in_clearance = 10;
  const double worthwhile = map.clearance() / gains_in_clearance;
  double least = (from - place).norm() - worthwhile;
  set_points(0, from);
  const auto consider = [&](const std::optional<Flat>& end) {
    if (!end || (*end - place).norm() >= least) return;
    double shortest = HUGE_VAL;
    for (std::size_t index = 0; index < stops_.size(); ++index) {
      const Stop& stop = stops_[index];
      const double length = stop.from_start + (*end - stop.corner.at).norm();
      if (length >= shortest || !map.is_open(stop.corner.at, *end)) continue;
      shortest = length;
      least = (*end - place).norm();
      set_points(index, *end);
    }
  };
  for (const Stop& stop : stops_) {
    if (stop.is_reached) consider(stop.corner.at);
  }
  map.tree().visit_near(place, least + map.clearance(), [&](const Obstacle& obstacle) {
    const Flat foot = nearest_on(obstacle, place);
    const Flat outward =
        (obstacle.radius + map.clearance()) * (foot == place ? from - foot : place - foot).normalized();
    consider(map.freed(foot + outward, from));
    consider(map.freed(foot - outward, from));
  });
}

// Short detours come first, so that obstacles far from the route are never looked at.
void Route::plan(const Map& map, const Flat& from, const Flat& place, const std::optional<Flat>& goal) {
  constexpr double first_detour_clearances = 2;  // Enough to pass the end of a wall.
  planned_from_ = from;
  planned_for_ = place;
  steps_since_plan_ = 0;
  const Flat end = goal.value_or(place);
  std::optional<std::size_t> last;
  bool has_more = true;
  for (double detour = first_detour_clearances * map.clearance(); has_more && !last; detour *= 2) {
    const double longest = (end - from).norm() + detour;
    has_more = gather(map, from, end, longest);
    last = search(map, goal, has_more ? longest : HUGE_VAL);
  }
  ends_at_goal_ = last.has_value();
  if (last) return set_points(*last, end);
  settle_for_nearest(map, place);
}

bool Route::holds(const Map& map, const Flat& from, const Flat& place, const std::optional<Flat>& goal) const {
  constexpr int steps_between_plans = 10;  // This bounds the work for each step, so it counts steps and not time.
  // Once the place has moved by this part of the distance, another route may be shorter.
  constexpr double stale_part = 0.2;
  constexpr double near_clearances = 2;  // A body's width. Within that, a search would find the same corners.
  constexpr double moved_part = 0.25;    // A place that moves by this part of that may have come within reach.
  if (points_.empty()) return false;
  if (steps_since_plan_ < steps_between_plans) return true;
  const double near = near_clearances * map.clearance();
  if ((place - planned_for_).norm() > near + stale_part * (place - from).norm()) return false;
  if (!map.is_open(from, points_.back())) return false;
  if (ends_at_goal_) return goal && points_.size() > 1 && map.is_open(points_[1], *goal);
  // From the end of a route that falls short a body looks once more, since it may have seen only a part of the map.
  const bool has_changed = (from - planned_from_).norm() > near || (place - planned_for_).norm() > moved_part * near;
  return !has_changed || (from - points_[0]).norm() > near;
}

Aim Route::aim(const Map& map, const Point& from, const Point& place) {
  const Flat here = from.head<2>();
  const double height = map.inside(place).z();
  const std::optional<Flat> goal = map.freed(place.head<2>(), here);
  if (goal && map.is_open(here, *goal)) {
    points_.clear();
    const Point end(goal->x(), goal->y(), height);
    return {end, end == place, (end - place).norm()};
  }

  ++steps_since_plan_;
  if (!holds(map, here, place.head<2>(), goal)) plan(map, here, place.head<2>(), goal);
  if (ends_at_goal_ && goal) points_[0] = *goal;
  while (points_.size() > 1 && map.is_open(here, points_[points_.size() - 2])) points_.pop_back();
  const Flat first_leg = points_.back() - here;
  double length = first_leg.norm();
  for (std::size_t index = 1; index < points_.size(); ++index) length += (points_[index] - points_[index - 1]).norm();
  const Flat point = here + length * first_leg.normalized();
  return {{point.x(), point.y(), height}, false, (Point(points_[0].x(), points_[0].y(), height) - place).norm()};
}

}  // namespace lento
