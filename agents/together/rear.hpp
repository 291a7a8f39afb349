#pragma once

#include "agents/motion/limits.hpp"
#include <lento/agents/agent.hpp>

namespace lento {

/// A path that waits for the last body. Its times are in ticks.
struct WaitingPath {
  Ticks start = 0;
  double length = 0;
  double wait = 0;  ///< The path stands while a body is this far behind, and slows down from half of that.
};

/// How far a path has come, in ticks, and at what part of its speed it goes.
struct PathTicks {
  double ticks = 0;
  double pace = 1;
};

/// Passes on to the leaders how far behind the last body is, and has a leader's path wait for that one.
///
/// A figure is taken only from a sender that is more hops from the leaders, so none goes round in a loop.
class Rear {
 public:
  void hear(SenderId sender, const BodyPart& body, bool is_source);
  /// Once a step, with how far this body is from its place.
  void step(const MotionLimits& limits, const Agent& agent, Ticks now, double own_behind);

  /// For a leader, before each step: how far its path has come.
  [[nodiscard]] PathTicks follow(const WaitingPath& path, Ticks now);

  /// Whether the path has just lost time, so that an input which stands is still on its way.
  [[nodiscard]] bool is_waiting() const { return waiting_steps_ > 0; }
  /// Whether the path waits for a neighbor that is about to get out of range, if this body goes on at that velocity.
  [[nodiscard]] bool would_lose_the_last(const MotionLimits& limits, const Point& here, const Point& velocity) const;
  [[nodiscard]] const detail::RearReport& report() const { return report_; }

 private:
  /// The greatest figure that any sender gives. It outlasts lost messages, without memory for each sender.
  class Greatest {
   public:
    void hear(SenderId sender, double figure);
    /// −infinity if there is none. One that is not heard again lasts for that many steps.
    [[nodiscard]] double take(double lasting_steps);

   private:
    struct Figure {
      SenderId sender = 0;
      double figure = -HUGE_VAL;
    };
    Figure held_;
    Figure heard_;  ///< Since the last step.
    int age_steps_ = 0;
    bool is_outdated_ = false;
  };

  Greatest fewest_hops_;  ///< Negated.
  Greatest behind_;
  detail::RearReport report_;
  double heard_start_ = -HUGE_VAL;  ///< Since the last step.
  double start_before_ = -HUGE_VAL;
  int waiting_steps_ = 0;
  int heard_after_ = 0;  ///< How many are waited for of those that are more hops off, since the last step.
  Point heard_after_at_ = Point::Zero();  ///< Where the last of them is.
  Ticks followed_at_ = never;
  double followed_ticks_ = 0;
};

}  // namespace lento
