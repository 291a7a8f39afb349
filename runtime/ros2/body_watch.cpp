#include <fmt/format.h>

#include "runtime/ros2/body_watch.hpp"

namespace lento::ros2 {
namespace {

constexpr int most_halvings = 3;
constexpr const char* body_remedy = "measure its max_acceleration, delay and pose_error again";

}  // namespace

void BodyWatch::watch(Motion& motion, Nanoseconds now) {
  constexpr int enough_surprises = 5;  // One bad pose is not the base's fault.
  constexpr double slack_steps = 2;    // Cycles and poses do not come in step.
  const double surprise = motion.own().surprise() - slack_steps * motion.limits().own.max_speed;
  surprises_in_a_row_ = surprise > 0 && now >= excused_until_ ? surprises_in_a_row_ + 1 : 0;
  if (surprises_in_a_row_ == enough_surprises) {
    ++halvings_;
    excused_until_ = now + 2 * time_to_recover;
    if (halvings_ <= most_halvings)
      notify_(Level::warning,
              fmt::format("its base does worse than its body declares, so it slows to 1/{} of its speed; {}",
                          1 << halvings_, body_remedy));
  }
  if (now < excused_until_) motion.own().expect_what_is_seen();
  motion.slow_down(1.0 / (1 << halvings_));
}

std::string BodyWatch::doubt() const {
  if (halvings_ <= most_halvings) return {};
  return fmt::format("its base does worse than its body declares, at any speed; {}, or send resume", body_remedy);
}

}  // namespace lento::ros2
