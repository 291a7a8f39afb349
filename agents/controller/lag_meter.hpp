#pragma once

#include "agents/motion/own_motion.hpp"

namespace lento::detail {

/// Measures by how much a base lags more than its body's delay. Such a base falls behind by that time for each rise of
/// its velocity, and overshoots by as much for each fall. Least squares find that far below the noise of one pose.
class LagMeter {
 public:
  /// After each step. One that is not `counted` only shows where the base is now.
  void note(const OwnMotion& own, const Abilities& abilities, bool is_counted) {
    constexpr double memory_seconds = 1;  // So short that wheels which slip do not pass for a lag.
    const double kept = std::max(1 - 1 / (memory_seconds * abilities.steps_in_second), 0.0);
    const Point& due = own.move(abilities.delay_steps + 1).way;
    behind_ = is_counted ? Point(kept * behind_ + ahead_ + own.move(1).way - own.ahead()) : Point::Zero();
    rise_ = is_counted ? Point(kept * rise_ + due - due_) : Point::Zero();
    ahead_ = own.ahead();
    due_ = due;

    // The evidence is in seconds at the top speed. A start from rest gives about half of one.
    constexpr double least_evidence = 0.1;
    constexpr double most_evidence = 2;
    const double unit = abilities.max_speed * abilities.max_speed * abilities.steps_in_second;
    evidence_ = std::clamp(evidence_, least_evidence, most_evidence) + rise_.squaredNorm() / unit;
    steps_ += rise_.dot(behind_ - steps_ * rise_) / unit / evidence_;
  }

  void correct(const Point& shift) { ahead_ += shift; }
  void forget_lag() { steps_ = evidence_ = 0; }

  /// Negative for a base that is quicker than it declares.
  [[nodiscard]] double extra_steps() const { return steps_; }

 private:
  Point ahead_ = Point::Zero();
  Point due_ = Point::Zero();
  Point behind_ = Point::Zero();  ///< How far the base has lately fallen behind its commands.
  Point rise_ = Point::Zero();    ///< By how much the commands that are due have lately risen.
  double evidence_ = 0;
  double steps_ = 0;
};

}  // namespace lento::detail
