#include "agents/controller/base_watch.hpp"

namespace lento::detail {

bool BaseWatch::watch(Motion& motion) {
  constexpr int enough_surprises = 5;  // One bad pose is not the base's fault.
  constexpr double slack_steps = 2;    // Cycles and poses do not come in step.
  const double surprise = motion.own().surprise() - slack_steps * motion.limits().own.max_speed;
  surprises_in_a_row_ = surprise > 0 && excused_steps_ <= 0 ? surprises_in_a_row_ + 1 : 0;
  const bool does_worse = surprises_in_a_row_ == enough_surprises;
  if (does_worse) {
    ++halvings_;
    excused_steps_ = 2 * recovery_steps(motion);
  }
  if (excused_steps_ > 0) {
    --excused_steps_;
    motion.own().expect_what_is_seen();
  }
  motion.slow_down(speed_part());
  return does_worse && !has_given_up();
}

}  // namespace lento::detail
