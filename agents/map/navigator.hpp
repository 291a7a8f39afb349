#pragma once

#include <memory>

#include "agents/map/detour.hpp"
#include "agents/motion/motion.hpp"

namespace lento {

/// Where a body belongs in this step.
struct Whither {
  Point input;
  Point place;
  Point rate = Point::Zero();  ///< Of the place.
  double turn = 0;
  bool is_moving = false;
  bool is_waiting = false;  ///< The path has just lost time for those behind.

  [[nodiscard]] bool is_travelling() const { return is_moving || is_waiting; }
};

/// All that one body takes from its map and its sight: where to head for its place, and the obstacles near it.
class Navigator {
 public:
  explicit Navigator(std::shared_ptr<const Map> map) : map_(std::move(map)) {}

  /// Allocates all that it and `motion` will ever need.
  void reserve(Motion& motion);
  void restart() { blocked_steps_ = 0; }

  void see(std::span<const Obstacle> obstacles) { seen_.tell(obstacles); }
  /// `now` is in seconds.
  void scan(const Scan& scan, double now, std::span<const Neighbor> robots) { seen_.take(scan, now, *map_, robots); }

  /// Once a step, after Motion::look. It also gives `motion` the obstacles near it.
  [[nodiscard]] Aim aim(Motion& motion, const Whither& whither, const Progress& progress);
  [[nodiscard]] Lane lane(const Flat& from, double length) const { return route_.lane(from, length); }
  [[nodiscard]] FreeSpace space() const { return {*map_, seen_.tree()}; }

  /// Whether the place has been still, and out of reach, for longer than an estimate takes to pass by.
  [[nodiscard]] bool is_blocked() const {
    constexpr int passing_steps = 20;  // An estimate crosses one link a step, whatever the period.
    return blocked_steps_ > passing_steps;
  }

 private:
  /// The place, or if a wall hides that from the input, the farthest point toward it that is in sight.
  [[nodiscard]] Point drawn_in(const Point& input, const Point& place);

  void give_obstacles(Motion& motion);

  std::shared_ptr<const Map> map_;
  Seen seen_;
  Route route_;
  Detour detour_;
  std::int64_t blocked_steps_ = 0;
  double part_in_sight_ = 1;  ///< Of the way from the input to the place.
  Flat measured_for_ = Flat::Constant(HUGE_VAL);
  Flat measured_point_ = Flat::Zero();       ///< The one that was in sight then.
  detail::ReservedVector<Obstacle> around_;  ///< All that `listed_` touches, which lasts for several steps.
  Obstacle listed_{};
  std::uint64_t listed_at_changes_ = 0;
};

}  // namespace lento
