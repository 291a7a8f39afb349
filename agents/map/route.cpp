#include "agents/map/route.hpp"

namespace lento {
namespace {

template <class Item>
void append_to(std::vector<Item>& items, std::size_t& count, const Item& item) {
  if (count == items.size()) items.push_back(item);
  items[count++] = item;
}

/// A shortest route only grazes a corner.
bool grazes(const Corner& corner, const Flat& way, double length) {
  constexpr double steepest = 0.7;
  return std::abs(corner.outward.dot(way)) <= steepest * length;
}

}  // namespace

void Route::reserve(const Map& map) {
  stops_.resize(std::min(map.corner_count(), most_corners) + 1);
  points_.resize(stops_.size());
}

bool Route::gather(const Map& map, const Flat& from, const Flat& goal, double longest) {
  stop_count_ = 0;
  append_to(stops_, stop_count_, {{from, Flat::Zero()}, (goal - from).norm(), 0});
  const auto is_on_a_route = [&](const Eigen::AlignedBox2d& box) {
    return box.exteriorDistance(from) + box.exteriorDistance(goal) <= longest + 2 * map.corner_reach();
  };
  const bool is_full = map.tree().any_of(is_on_a_route, [&](std::size_t index) {
    for (const Corner& corner : map.corners_of(index)) {
      if (stop_count_ > most_corners) return true;
      const double to_goal = (goal - corner.at).norm();
      if ((corner.at - from).norm() + to_goal <= longest) append_to(stops_, stop_count_, {corner, to_goal});
    }
    return false;
  });
  return !is_full && stop_count_ <= map.corner_count() && std::isfinite(longest);
}

std::optional<std::size_t> Route::search(const Map& map, const std::optional<Flat>& goal, double longest) {
  for (Stop* next = stops_.data(); next != nullptr;) {
    Stop& current = *next;
    const auto index = static_cast<std::size_t>(next - stops_.data());
    current.is_reached = true;
    if (goal && map.is_open(current.corner.at, *goal)) return index;
    next = nullptr;
    for (Stop& stop : stops()) {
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
  points_count_ = 0;
  append_to(points_, points_count_, end);
  for (; last != 0; last = stops_[last].before) append_to(points_, points_count_, stops_[last].corner.at);
}

// The nearest point that it can get to lies on the outline of an obstacle, on one side or the other.
void Route::settle_for_nearest(const Map& map, const Flat& place) {
  const Flat from = stops_[0].corner.at;
  const double worthwhile = map.clearance() / 10;  // Or it would wander among points that are as near as one another.
  double least = (from - place).norm() - worthwhile;
  set_points(0, from);
  const auto consider = [&](const std::optional<Flat>& end) {
    if (!end || (*end - place).norm() >= least) return;
    double shortest = HUGE_VAL;
    for (std::size_t index = 0; index < stop_count_; ++index) {
      const Stop& stop = stops_[index];
      const double length = stop.from_start + (*end - stop.corner.at).norm();
      if (length >= shortest || !map.is_open(stop.corner.at, *end)) continue;
      shortest = length;
      least = (*end - place).norm();
      set_points(index, *end);
    }
  };
  for (const Stop& stop : stops()) {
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
  constexpr double first_detour_clearances = 2;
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
  constexpr int steps_between_plans = 10;
  constexpr double stale_part =
      0.2;  // Of the distance. Once the place has moved that far, another route may be shorter.
  if (points_count_ == 0) return false;
  if (steps_since_plan_ < steps_between_plans) return true;
  const double near = 2 * map.clearance();
  if ((place - planned_for_).norm() > near + stale_part * (place - from).norm()) return false;
  if (!map.is_open(from, points_[points_count_ - 1])) return false;
  if (ends_at_goal_) return goal && points_count_ > 1 && map.is_open(points_[1], *goal);
  // From the end of a route that falls short it looks once more, since it may have seen only a part of the map.
  const bool has_changed = (from - planned_from_).norm() > near || (place - planned_for_).norm() > near / 4;
  return !has_changed || (from - points_[0]).norm() > near;
}

Aim Route::aim(const Map& map, const Point& from, const Point& place) {
  const Flat here = from.head<2>();
  const double height = map.inside(place).z();
  const std::optional<Flat> goal = map.freed(place.head<2>(), here);
  if (goal && map.is_open(here, *goal)) {
    points_count_ = 0;
    const Point end(goal->x(), goal->y(), height);
    return {end, end == place, (end - place).norm()};
  }

  ++steps_since_plan_;
  if (!holds(map, here, place.head<2>(), goal)) plan(map, here, place.head<2>(), goal);
  if (ends_at_goal_ && goal) points_[0] = *goal;
  while (points_count_ > 1 && map.is_open(here, points_[points_count_ - 2])) --points_count_;
  const Flat first_leg = points_[points_count_ - 1] - here;
  double length = first_leg.norm();
  for (std::size_t index = 1; index < points_count_; ++index) length += (points_[index] - points_[index - 1]).norm();
  const Flat point = here + length * first_leg.normalized();
  return {{point.x(), point.y(), height}, false, (Point(points_[0].x(), points_[0].y(), height) - place).norm()};
}

}  // namespace lento
