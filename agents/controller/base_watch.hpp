#pragma once

#include "agents/controller/lag_meter.hpp"
#include "agents/motion/motion.hpp"

namespace lento::detail {

/// Holds a real base to what its body declares. Each time that the base does worse, the robot halves its speed. A base
/// that lags when it sets off will overshoot when it brakes, so the robot also stays that much farther from everything.
class BaseWatch {
 public:
  /// After each step. Returns whether it has just slowed the robot.
  bool watch(Motion& motion);
  /// A base that is sent zeros brakes as hard as it likes, and one that stands may be moved by hand.
  void note_standing(const Motion& motion);
  void correct(const Point& shift) { lag_.correct(shift); }
  void trust_again() {
    halvings_ = 0;
    lag_.forget_lag();
  }

  [[nodiscard]] double speed_part() const { return std::ldexp(1.0, -halvings_); }
  /// Whether no speed has helped.
  [[nodiscard]] bool has_given_up() const { return halvings_ > most_halvings; }

 private:
  static constexpr int most_halvings = 3;

  LagMeter lag_;
  int halvings_ = 0;
  int surprises_in_a_row_ = 0;
  double excused_steps_ = 0;  ///< For these, no surprise counts.
  double slowing_steps_ = 0;  ///< For these, surprises are still those of the speed before.
};

}  // namespace lento::detail
