#pragma once

#include "agents/motion/motion.hpp"

namespace lento::detail {

/// Holds a real base to what its body declares. Each time that the base does worse, the robot halves its speed.
class BaseWatch {
 public:
  /// After each step. Returns whether it has just slowed the robot.
  bool watch(Motion& motion);
  /// A base that is sent zeros brakes as hard as it likes.
  void note_standing(const Motion& motion) { excused_steps_ = recovery_steps(motion); }
  void trust_again() { halvings_ = 0; }

  [[nodiscard]] double speed_part() const { return std::ldexp(1.0, -halvings_); }
  /// Whether no speed has helped.
  [[nodiscard]] bool has_given_up() const { return halvings_ > most_halvings; }

 private:
  static constexpr int most_halvings = 3;

  /// A second, in which a base has come to its new speed.
  [[nodiscard]] static double recovery_steps(const Motion& motion) { return motion.limits().own.steps_in_second; }

  int halvings_ = 0;
  int surprises_in_a_row_ = 0;
  double excused_steps_ = 0;
};

}  // namespace lento::detail
