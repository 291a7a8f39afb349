#pragma once

#include "agents/motion/motion.hpp"
#include "runtime/ros2/topic.hpp"

namespace lento::ros2 {

/// Holds a base to what its `body` declares. Each time that it does worse, the robot says so and halves its speed.
class BodyWatch {
 public:
  explicit BodyWatch(Notify notify) : notify_(std::move(notify)) {}

  /// After each step.
  void watch(Motion& motion, Nanoseconds now);
  /// A base that is sent zeros brakes as hard as it likes.
  void note_standing(Nanoseconds now) { excused_until_ = now + time_to_recover; }
  void trust_again() { halvings_ = 0; }

  /// Empty unless no speed has helped.
  [[nodiscard]] std::string doubt() const;

 private:
  static constexpr Nanoseconds time_to_recover = one_second;

  Notify notify_;
  int halvings_ = 0;
  int surprises_in_a_row_ = 0;
  Nanoseconds excused_until_ = 0;
};

}  // namespace lento::ros2
