#include <algorithm>

#include "agents/map/search.hpp"

namespace lento {
namespace {

constexpr std::size_t neighbors_of_a_square = 12;
/// The way that is left counts this much more. A search then passes far fewer stops, and its route is hardly longer.
constexpr double eagerness = 1.15;
// What these take, against passing a stop of the map.
constexpr double work_to_examine = 20;
constexpr double work_to_look = 8;

}  // namespace

void Search::reserve(const Map& map) {
  marks_.reserve(map.squares().size() + most_own_squares);
  marks_.resize(std::max(marks_.size(), map.squares().size()));
  own_squares_.reserve(most_own_squares);
  waiting_.reserve(map.neighbor_count() + neighbors_of_a_square * most_own_squares);
}

Search::Mark& Search::mark_of(SquareId id) {
  Mark& mark = marks_[id];
  if (mark.search != number_) mark = {number_};
  return mark;
}

SquareId Search::add_square(const Map& map, const Square& square) {
  own_squares_.push_back(square);
  const std::size_t count = map.squares().size() + own_squares_.size();
  if (marks_.size() < count) marks_.resize(count);
  return static_cast<SquareId>(count - 1);
}

SquareId Search::open(const Scope& scope, SquareId id) {
  const Map& map = scope.map;
  const bool is_mapped = id < map.squares().size();
  if (scope.space.seen == nullptr || (is_mapped && !map.squares()[id].has_stop)) return id;
  if (mark_of(id).stand_in != none) return mark_of(id).stand_in;
  Square square = square_of(map, id);
  const bool has_room = own_squares_.size() + 5 <= most_own_squares;
  work_left_ -= 1;
  if (!has_room || (is_mapped && !scope.space.seen->is_within(square.middle, square.horizon(map))))
    return mark_of(id).stand_in = id;

  work_left_ -= work_to_examine;
  const SquareId own = is_mapped ? add_square(map, square) : id;
  mark_of(id).stand_in = mark_of(own).stand_in = own;
  if (square.examine(scope.space, map.finest())) {
    square.quarters = add_square(map, square.quarter(0));
    for (SquareId index = 1; index < 4; ++index) static_cast<void>(add_square(map, square.quarter(index)));
  }
  own_squares_[own - map.squares().size()] = square;
  return own;
}

void Search::visit_near(const Scope& scope, const Flat& point, double reach, const auto& visit) {
  work_left_ -= work_to_look;
  visit_stops(
      point, reach, [&](SquareId id) { return open(scope, id); },
      [&](SquareId id) -> const Square& { return square_of(scope.map, id); }, visit);
}

void Search::offer(const Scope& scope, SquareId id, SquareId before, bool is_known_open) {
  const Flat& stop = square_of(scope.map, id).stop;
  const Flat& from = before == none ? from_ : square_of(scope.map, before).stop;
  Mark& mark = mark_of(id);
  if (mark.is_passed) return;
  const double way = (stop - from).norm() * (scope.toll != nullptr ? (*scope.toll)(stop) : 1);
  const auto length = static_cast<float>((before == none ? 0 : mark_of(before).length) + way);
  if (length >= mark.length || waiting_.size() == waiting_.capacity()) return;
  const double least_left = (goal_ - stop).norm();
  if (length + least_left > longest_) return;
  work_left_ -= is_known_open ? 0 : work_to_look;
  if (!is_known_open && !scope.space.is_open(from, stop)) return;
  mark.length = length;
  mark.before = before;
  waiting_.push_back({length + static_cast<float>(eagerness * least_left), id});
  std::push_heap(waiting_.begin(), waiting_.end());
}

void Search::start(const Map& map, const ObstacleTree* seen, const Flat& from, const Flat& goal, double longest) {
  reserve(map);
  longest_ = longest;
  ++number_;
  own_squares_.clear();
  waiting_.clear();
  from_ = from;
  goal_ = goal;
  goal_reach_ = map.joining_reach(goal);
  last_ = none;
  has_found_ = false;
  work_left_ = 0;
  const Scope scope{map, {map, seen}};
  // Near what is seen, the squares are smaller than the map's.
  const double reach = map.joining_reach(from);
  const bool is_near_seen = seen != nullptr && seen->is_within(from, 4 * reach);
  visit_near(scope, from, is_near_seen ? 2 * map.finest() : reach, [&](SquareId id) { offer(scope, id, none, false); });
  if (seen != nullptr && seen->is_within(goal, 4 * goal_reach_)) goal_reach_ = 2 * map.finest();
}

void Search::pass(const Scope& scope, SquareId id) {
  const Map& map = scope.map;
  const Square square = square_of(map, id);
  work_left_ -= 1;
  if (last_ == none || (goal_ - square.stop).squaredNorm() < (goal_ - square_of(map, last_).stop).squaredNorm())
    last_ = id;
  if (square.is_near(goal_, goal_reach_)) {
    work_left_ -= work_to_look;
    has_found_ = scope.space.is_open(square.stop, goal_);
    if (has_found_) last_ = id;
  }
  const bool is_mapped = id < map.squares().size();
  bool is_near_seen = !is_mapped;
  for (const SquareId neighbor : is_mapped ? map.neighbors_of(id) : std::span<const SquareId>()) {
    const bool is_unchanged = open(scope, neighbor) == neighbor;
    if (is_unchanged) offer(scope, neighbor, id, true);
    is_near_seen = is_near_seen || !is_unchanged;
  }
  if (is_near_seen)
    visit_near(scope, square.middle, touching_reach(square, map.finest()),
               [&](SquareId other) { offer(scope, other, id, false); });
}

bool Search::go_on(const Map& map, const ObstacleTree* seen, double work, const Toll& toll) {
  const Scope scope{map, {map, seen}, toll ? &toll : nullptr};
  // What the step before took too much is made up for.
  for (work_left_ += work; work_left_ > 0 && !has_found_ && !waiting_.empty();) {
    std::pop_heap(waiting_.begin(), waiting_.end());
    const SquareId id = waiting_.back().id;
    waiting_.pop_back();
    if (mark_of(id).is_passed) continue;
    mark_of(id).is_passed = true;
    pass(scope, id);
  }
  return has_found_ || waiting_.empty();
}

void Search::append_stops(const Map& map, std::vector<Flat>& stops) const {
  for (SquareId id = last_; id != none; id = marks_[id].before) stops.push_back(square_of(map, id).stop);
}

}  // namespace lento
