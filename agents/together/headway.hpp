#pragma once

#include "agents/motion/scene.hpp"

namespace lento {

/// Whether a body gets on along its route. Its unit of time is what a spacing takes at the top speed.
class Headway {
 public:
  /// The spacing.
  [[nodiscard]] static double stride_of(const MotionLimits& limits) {
    constexpr double usual_steps = 16;  // What a spacing usually takes, for a body that has none.
    return limits.spacing > 0 ? limits.spacing : usual_steps * limits.own.max_speed;
  }
  [[nodiscard]] static double time_of_a_step(const MotionLimits& limits) {
    return limits.own.max_speed / stride_of(limits);
  }

  /// Once a step, with the way that its route has left.
  void watch(const Scene& scene, const Point& way_left);

  /// Since it last gained half a spacing, even if it was pushed back by more before that.
  [[nodiscard]] double held_for() const { return held_for_; }
  /// Since it last came farther than ever.
  [[nodiscard]] double stalled_for() const { return stalled_for_; }
  [[nodiscard]] bool is_there() const { return is_there_; }

 private:
  double gained_ = 0;  ///< Since it was last pushed back, or gained half a spacing.
  double beyond_best_ = 0;
  double held_for_ = 0;
  double stalled_for_ = 0;
  bool is_there_ = true;
};

}  // namespace lento
