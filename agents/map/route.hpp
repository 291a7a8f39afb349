#pragma once

#include "agents/box.hpp"
#include "agents/map/search.hpp"
#include "agents/map/seen.hpp"
#include "agents/together/lane.hpp"

namespace lento {

/// Where a body heads in this step.
struct Aim {
  Point point;               ///< Toward the next stop, but as far off as the whole route is long.
  bool is_place = false;     ///< The point is the place itself, and moves with that.
  double shortfall = 0;      ///< How far from the place the route ends.
  bool is_straight = false;  ///< Its end is in sight.
  double drawn_in = 0;       ///< How far a wall has moved the place toward the input.
  bool is_unknown = false;   ///< The body stands while its route is searched for.
};

/// One body's route over the stops of a map. It is kept for as long as it holds.
class Route {
 public:
  /// Allocates all that it will ever need. It then has a search of its own, which takes only so much work in a step.
  /// Without that it borrows its thread's, so that a crowd needs little memory, and has to end that within the step.
  void reserve(const Map& map);
  /// If the place cannot be reached, the route ends as near to it as it can.
  [[nodiscard]] Aim aim(const Map& map, const Seen& seen, const Point& from, const Point& place);
  /// The next stretch of the route as it was last aimed along, at most that long.
  [[nodiscard]] Lane lane(const Flat& from, double length) const;

  /// Has the next step search afresh, and give up on routes that are longer than that.
  void plan_anew(double longest = HUGE_VAL);
  [[nodiscard]] bool is_planning() const { return !is_straight_ && (is_searching_ || stops_.empty()); }
  [[nodiscard]] bool falls_short() const { return !is_straight_ && !ends_at_goal_; }

 private:
  /// What a step goes by.
  struct Now {
    const Map& map;
    FreeSpace space;
    std::uint64_t seen_changes;
    Flat here;
    Flat place;
    std::optional<Flat> goal;  ///< The place, moved out of any obstacle.
  };

  [[nodiscard]] Search& search();
  [[nodiscard]] bool is_time_to_look(const Now& now) const;
  void look(const Now& now);
  /// Heads for the farthest stop in sight. Returns false if none is.
  [[nodiscard]] bool find_next(const Now& now);
  [[nodiscard]] bool still_leads_there(const Now& now);
  void start_search(const Now& now);
  void take_search(const Now& now);
  void settle_if_held_up(const Now& now);

  Box<Search> own_search_;
  detail::ReservedVector<Flat> stops_;  ///< From the route's end back to its start.
  std::size_t next_ = 0;                ///< The stop that the body heads for.
  double length_from_next_ = 0;
  bool is_straight_ = false;  ///< The goal is in sight, and no route is needed.
  bool is_lost_ = false;      ///< No stop is in sight.
  bool is_searching_ = false;
  bool ends_at_goal_ = false;

  std::optional<Flat> goal_;
  Flat freed_from_ = Flat::Constant(HUGE_VAL);  ///< The place that `goal_` is for.
  Flat looked_from_ = Flat::Constant(HUGE_VAL);
  Flat looked_for_ = Flat::Zero();
  std::uint64_t looked_at_changes_ = 0;
  int steps_since_look_ = 0;

  Flat planned_for_ = Flat::Zero();
  Flat searched_for_ = Flat::Zero();
  double longest_ = HUGE_VAL;  ///< For the next search.
  bool searches_for_goal_ = false;
  std::uint64_t planned_at_changes_ = 0;
  int steps_since_plan_ = std::numeric_limits<int>::max();
  double least_left_ = HUGE_VAL;  ///< The nearest that the body has come to the end of a route that falls short.
  int steps_without_gain_ = 0;
};

}  // namespace lento
