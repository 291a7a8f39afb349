#pragma once

#include "agents/map/map.hpp"
#include <lento/agents/detail/reserved_vector.hpp>

namespace lento {

/// Where a body heads in this step.
struct Aim {
  Point point;            ///< Toward the next corner, but as far off as the whole route is long.
  bool is_place = false;  ///< The point is the place itself, and moves with that.
  double shortfall = 0;   ///< How far from the place the route ends.
};

/// One body's shortest route over the corners of a map. It is kept for as long as it holds.
class Route {
 public:
  /// A search looks at no more, which bounds its time and memory.
  static constexpr std::size_t most_corners = 2048;

  /// Allocates all that it will ever need.
  void reserve(const Map& map);
  /// If the place cannot be reached, the route ends as near to it as it can.
  [[nodiscard]] Aim aim(const Map& map, const Point& from, const Point& place);

 private:
  /// A corner in a search. The first stop is where that starts.
  struct Stop {
    Corner corner;
    double to_goal = 0;
    double from_start = HUGE_VAL;
    std::size_t before = 0;
    bool is_reached = false;
  };

  [[nodiscard]] bool holds(const Map& map, const Flat& from, const Flat& place, const std::optional<Flat>& goal) const;
  void plan(const Map& map, const Flat& from, const Flat& place, const std::optional<Flat>& goal);
  /// Makes stops of the corners on routes no longer than that. Returns false if a longer one would give no more.
  bool gather(const Map& map, const Flat& from, const Flat& goal, double longest);
  /// A*. Returns the last stop before the goal, or nothing after it has reached all that it can.
  [[nodiscard]] std::optional<std::size_t> search(const Map& map, const std::optional<Flat>& goal, double longest);
  void settle_for_nearest(const Map& map, const Flat& place);
  void set_points(std::size_t last, const Flat& end);

  detail::ReservedVector<Stop> stops_;
  detail::ReservedVector<Flat> points_;  ///< The route, from its end back to the next corner.
  Flat planned_from_ = Flat::Zero();
  Flat planned_for_ = Flat::Zero();
  int steps_since_plan_ = 0;
  bool ends_at_goal_ = false;
};

}  // namespace lento
