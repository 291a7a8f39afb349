#pragma once

#include <memory>

#include "agents/map/route.hpp"
#include "agents/motion/motion.hpp"

namespace lento {

/// All that one body takes from a map: where to head for its place, and the obstacles near it.
class Navigator {
 public:
  /// Without a `map`, the body heads straight for its place.
  explicit Navigator(std::shared_ptr<const Map> map) : map_(std::move(map)) {}

  /// Allocates all that it and `motion` will ever need.
  void reserve(Motion& motion);
  void restart() { blocked_steps_ = 0; }

  /// Once a step, after Motion::look. It also gives `motion` the obstacles near it.
  [[nodiscard]] Aim aim(Motion& motion, const Point& place, bool is_place_moving);

  /// Whether the place has been still, and out of reach, for longer than an estimate takes to pass by.
  [[nodiscard]] bool is_blocked() const {
    constexpr int passing_steps = 20;  // An estimate crosses one link a step, whatever the period.
    return blocked_steps_ > passing_steps;
  }

 private:
  std::shared_ptr<const Map> map_;
  Route route_;
  std::int64_t blocked_steps_ = 0;
};

}  // namespace lento
