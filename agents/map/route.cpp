#include "agents/map/route.hpp"

namespace lento {
namespace {

// These bound the work for each step, so they count steps and not time.
constexpr int steps_between_plans = 10;
constexpr int most_steps_between_looks = 20;
constexpr double work_in_a_step = 2000;

}  // namespace

void Route::reserve(const Map& map) {
  own_search_.emplace();
  own_search_->reserve(map);
  stops_.reserve(map.squares().size() + Search::most_own_squares + 2);
}

Search& Route::search() {
  thread_local Search borrowed;
  return own_search_ ? *own_search_ : borrowed;
}

bool Route::is_time_to_look(const Now& now) const {
  const double moved = std::max((now.here - looked_from_).norm(), (now.place - looked_for_).norm());
  const bool is_at_stop = next_ > 0 && !stops_.empty() && (stops_[next_] - now.here).norm() < now.map.clearance() / 2;
  return moved > now.map.clearance() / 2 || is_at_stop || now.seen_changes != looked_at_changes_ ||
         steps_since_look_ >= (is_lost_ ? steps_between_plans : most_steps_between_looks);
}

bool Route::find_next(const Now& now) {
  constexpr std::size_t most_back = 16;
  constexpr int most_tries = 6;
  // A leg may graze a wall, so from just beside it the stop can be out of sight. The steering makes up for that.
  const double beside = now.map.clearance() / 2;
  const auto leads_on = [&] {
    const Obstacle leg{stops_[std::min(next_ + 1, stops_.size() - 1)], stops_[next_]};
    return gap_to(leg, now.here) < beside || now.space.is_open(now.here, stops_[next_]);
  };
  // A body that was pushed aside may still see a stop that it has passed.
  for (std::size_t back = 0; !leads_on(); next_ = std::min(next_ + back, stops_.size() - 1)) {
    back = std::max<std::size_t>(2 * back, 1);
    if (back > most_back || next_ + 1 == stops_.size()) return false;
  }
  if (next_ > 0 && (stops_[next_] - now.here).norm() < beside) --next_;
  std::size_t ahead = 1;
  for (int tries = 0; tries < most_tries && ahead > 0 && next_ > 0; ++tries) {
    ahead = std::min(ahead, next_);
    const bool is_in_sight = now.space.is_open(now.here, stops_[next_ - ahead]);
    if (is_in_sight) next_ -= ahead;
    ahead = is_in_sight ? 2 * ahead : ahead / 2;
  }
  length_from_next_ = 0;
  for (std::size_t index = 1; index <= next_; ++index) length_from_next_ += (stops_[index] - stops_[index - 1]).norm();
  return true;
}

bool Route::still_leads_there(const Now& now) {
  // Once the place has moved by this part of the distance, another route may be shorter.
  constexpr double stale_part = 0.2;
  constexpr int steps_before_second_thoughts = 100;  // What has gone may have opened a shorter way.
  const double clearance = now.map.clearance();
  const double moved = (now.place - planned_for_).norm();
  if (now.seen_changes != planned_at_changes_) {
    if (steps_since_plan_ > steps_before_second_thoughts) return false;
    for (std::size_t index = 1; index <= next_ && now.space.seen != nullptr; ++index) {
      const bool is_last_leg = index == 1;
      if (now.space.seen->is_in_way(stops_[index], stops_[index - 1], clearance, is_last_leg)) return false;
    }
  }
  if (!ends_at_goal_) return moved < clearance / 2;
  if (!now.goal || moved > 2 * clearance + stale_part * (now.place - now.here).norm()) return false;
  return *now.goal == stops_[0] || now.space.is_open(stops_[std::min<std::size_t>(1, stops_.size() - 1)], *now.goal);
}

void Route::start_search(const Now& now) {
  planned_for_ = now.place;
  planned_at_changes_ = now.seen_changes;
  searched_for_ = now.map.nearest_reachable(now.here, now.goal.value_or(now.place));
  // The way out of an obstacle may have led to its far side.
  if (searched_for_ != now.goal && now.goal != now.place)
    searched_for_ = now.map.nearest_reachable(now.here, now.place);
  search().start(now.map, now.space.seen, now.here, searched_for_, longest_);
  longest_ = HUGE_VAL;
  is_searching_ = true;
  searches_for_goal_ = searched_for_ == now.goal;
}

void Route::take_search(const Now& now) {
  constexpr double least_gain_part = 0.1;  // Without it, a body would wander among points as near as one another.
  is_searching_ = false;
  steps_since_plan_ = steps_without_gain_ = 0;
  least_left_ = HUGE_VAL;
  const bool has_found = search().has_found();
  ends_at_goal_ = has_found && searches_for_goal_;
  stops_.assign(1, searched_for_);
  search().append_stops(now.map, stops_);
  if (!ends_at_goal_) {
    stops_[0] = now.space.slid_toward(stops_.size() > 1 ? stops_[1] : now.here, planned_for_);
    const double gain = (now.here - planned_for_).norm() - (stops_[0] - planned_for_).norm();
    if (gain < least_gain_part * now.map.clearance()) stops_.assign(1, now.here);
  }
  next_ = stops_.size() - 1;
  is_lost_ = !find_next(now);
}

// Others may wait at the same point, and then it rests where it is.
void Route::settle_if_held_up(const Now& now) {
  constexpr int patient_steps = 100;
  const double left = (stops_[0] - now.here).norm();
  const bool has_gained = next_ > 0 || left < least_left_ - now.map.clearance() / 4;
  if (has_gained) least_left_ = next_ > 0 ? HUGE_VAL : left;
  steps_without_gain_ = has_gained ? 0 : steps_without_gain_ + 1;
  if (steps_without_gain_ < patient_steps) return;
  stops_[0] = now.here;
  steps_without_gain_ = 0;
}

void Route::look(const Now& now) {
  looked_from_ = now.here;
  looked_for_ = now.place;
  looked_at_changes_ = now.seen_changes;
  steps_since_look_ = 0;
  is_straight_ = now.goal && now.space.is_open(now.here, *now.goal);
  if (is_straight_) {
    stops_.clear();
    is_searching_ = is_lost_ = false;
    return;
  }
  is_lost_ = stops_.empty() || !find_next(now);
  const bool holds = !is_lost_ && still_leads_there(now);
  if (holds && ends_at_goal_) stops_[0] = *now.goal;
  if (!holds && !is_searching_ && steps_since_plan_ >= steps_between_plans) start_search(now);
}

void Route::plan_anew(double longest) {
  longest_ = longest;
  stops_.clear();
  is_searching_ = is_straight_ = false;
  steps_since_plan_ = steps_between_plans;
  steps_since_look_ = most_steps_between_looks;
}

Lane Route::lane(const Flat& from, double length) const {
  if (is_straight_ && goal_)
    return Lane::straight(from, from + std::min(length / (*goal_ - from).norm(), 1.0) * (*goal_ - from));
  Lane lane = Lane::straight(from, from);
  if (stops_.empty() || is_lost_) return lane;
  const double leg = std::min(length, (stops_[next_] - from).norm() + length_from_next_) / Lane::legs;
  std::size_t stop = next_;
  for (std::size_t index = 1; index <= Lane::legs; ++index) {
    Flat point = lane.points[index - 1];
    double left = leg;
    for (; stop > 0 && (stops_[stop] - point).norm() < left; --stop) {
      left -= (stops_[stop] - point).norm();
      point = stops_[stop];
    }
    lane.points[index] = point + std::min(left, (stops_[stop] - point).norm()) * (stops_[stop] - point).normalized();
  }
  return lane;
}

Aim Route::aim(const Map& map, const Seen& seen, const Point& from, const Point& place) {
  const FreeSpace space{map, seen.tree()};
  if (place.head<2>() != freed_from_ || seen.changes() != looked_at_changes_)
    goal_ = space.freed(place.head<2>(), from.head<2>());
  freed_from_ = place.head<2>();
  const Now now{map, space, seen.changes(), from.head<2>(), freed_from_, goal_};
  ++steps_since_look_;
  steps_since_plan_ = std::min(steps_since_plan_, std::numeric_limits<int>::max() - 1) + 1;
  if (is_time_to_look(now) || (is_straight_ && !now.goal)) look(now);
  if (is_searching_ && search().go_on(map, space.seen, own_search_ ? work_in_a_step : HUGE_VAL)) take_search(now);

  const double height = map.inside(place).z();
  const auto in_space = [&](const Flat& point) { return Point(point.x(), point.y(), height); };
  if (is_straight_)
    return {in_space(*now.goal), in_space(*now.goal) == place, (in_space(*now.goal) - place).norm(), true};
  if (stops_.empty()) return {.point = in_space(now.here), .is_unknown = true};
  if (!ends_at_goal_) settle_if_held_up(now);
  const double shortfall = (in_space(ends_at_goal_ ? now.goal.value_or(stops_[0]) : stops_[0]) - place).norm();
  if (is_lost_) return {.point = in_space(now.here), .shortfall = shortfall, .is_unknown = true};
  const Flat first_leg = stops_[next_] - now.here;
  return {in_space(stops_[next_] + length_from_next_ * first_leg.normalized()), false, shortfall};
}

}  // namespace lento
