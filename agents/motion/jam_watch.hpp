#pragma once

#include "agents/motion/scene.hpp"

namespace lento {

/// An agent is jammed once it has got nowhere for as long as this many spacings take.
inline constexpr double jammed_spacings = 10;

/// Notices for how long others have kept an agent from getting anywhere.
class JamWatch {
 public:
  /// After each move that was steered for. `is_obstructed` if a neighbor or an obstacle has changed that move.
  void watch(const Scene& scene, const Wish& wish, bool is_obstructed);
  /// After a step in which it stands for a reason of its own. The count starts afresh.
  void note_standing() { hindered_steps_ = jammed_steps_ = steps_since_standing_ = 0; }

  /// Whether that has lasted as long as ten spacings take.
  [[nodiscard]] bool is_jammed(const MotionLimits& limits) const;
  /// Whether it has stood within that time.
  [[nodiscard]] bool has_lately_stood(const MotionLimits& limits) const;
  /// How much farther off a body asks the others to stay. Without that, it would seem content to those at rest.
  [[nodiscard]] double room(const MotionLimits& limits) const;

 private:
  Point hindered_at_ = Point::Zero();
  double hindered_steps_ = 0;
  double jammed_steps_ = 0;  ///< Those in which something was in the way.
  double steps_since_standing_ = HUGE_VAL;
  double distance_left_ = 0;
};

}  // namespace lento
