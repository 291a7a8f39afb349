#include "agents/controller/base_watch.hpp"

namespace lento::detail {

void BaseWatch::note_standing(const Motion& motion) {
  constexpr double braking_seconds = 1;  // Beyond the time in which its body says that it has stopped.
  const bool was_moving = !motion.own().move(1).way.isZero(0);
  excused_steps_ = std::max(excused_steps_, was_moving ? braking_seconds * motion.limits().own.steps_in_second : 1);
}

bool BaseWatch::watch(Motion& motion) {
  constexpr int enough_surprises = 5;          // One bad pose is not the base's fault.
  constexpr double slack_steps = 2;            // Cycles and poses do not come in step.
  constexpr double slack_seconds = 0.1;        // Wheels slip.
  constexpr double slowing_seconds = 2;        // By then a base has come to its new speed.
  constexpr double overshoots_of_margin = 3;   // The meter sees only a part of a long lag, and a reversal doubles it.
  constexpr double longest_lag_seconds = 0.5;  // A base that seems to lag by more is stuck, and needs no more room.
  const Abilities& abilities = motion.limits().own;
  const double slack = std::max(slack_steps, slack_seconds * abilities.steps_in_second) * abilities.max_speed;
  const bool is_counted = excused_steps_ == 0;
  lag_.note(motion.own(), abilities, is_counted);
  const double overshoot = lag_.extra_steps() * speed_part() * abilities.max_speed;

  // The meter averages the jitter out, so it needs only half of the slack.
  const bool is_surprised =
      is_counted && slowing_steps_ == 0 && (motion.own().surprise() > slack || overshoot > slack / 2);
  surprises_in_a_row_ = is_surprised ? surprises_in_a_row_ + 1 : 0;
  const bool does_worse = surprises_in_a_row_ == enough_surprises;
  if (does_worse) {
    ++halvings_;
    slowing_steps_ = slowing_seconds * abilities.steps_in_second;
  }
  const double margin =
      overshoots_of_margin * std::min(overshoot, longest_lag_seconds * abilities.steps_in_second * abilities.max_speed);
  motion.own().distrust(std::max(margin, halvings_ > 0 ? slack : 0));
  motion.slow_down(speed_part());

  const bool has_just_slowed = slowing_steps_ > 0 && slowing_steps_ <= 1;
  if (excused_steps_ > 0 || has_just_slowed) motion.own().expect_what_is_seen();
  excused_steps_ = std::max(excused_steps_ - 1, 0.0);
  slowing_steps_ = std::max(slowing_steps_ - 1, 0.0);
  return does_worse && !has_given_up();
}

}  // namespace lento::detail
