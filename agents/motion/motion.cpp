#include <algorithm>

#include "agents/motion/motion.hpp"

namespace lento::detail {

Motion::Motion(const MotionLimits& limits, std::span<const SenderId> ids, std::span<const double> weights, bool anyone)
    : limits_(limits), anyone_(anyone), steering_(limits) {
  for (std::size_t index = 0; index < ids.size() && limits.range > 0; ++index)
    links_.push_back({ids[index], weights[index]});
  std::sort(links_.begin(), links_.end(), [](const Link& one, const Link& other) { return one.source < other.source; });
}

void Motion::reserve() {
  if (limits_.spacing > 0) steering_.reserve();
}

void Motion::restart() {
  steering_ = Steering(limits_);
  hindered_steps_ = 0;
}

std::optional<double> Motion::link_from(SenderId sender, double distance) const {
  if (distance > limits_.range) return std::nullopt;
  if (anyone_) return 1;
  const auto found =
      std::partition_point(links_.begin(), links_.end(), [&](const Link& link) { return link.source < sender; });
  return found != links_.end() && found->source == sender ? std::optional(found->weight) : std::nullopt;
}

Vector Motion::limit(Vector wanted, const Vector& state, Ticks now, bool is_measured) {
  if (const double length = wanted.norm(); limits_.max_step > 0 && length > limits_.max_step)
    wanted *= limits_.max_step / length;
  if (limits_.spacing == 0) return wanted;
  const Point own = point_of(state);
  // A robot sends where it is, and a model where its step has taken it.
  steering_.look_around(now, is_measured ? 0 : limits_.step_ticks, own);
  const Point step = steering_.steer(point_of(wanted));
  watch_for_jam(own, point_of(wanted), step);
  return step.head(wanted.size());
}

void Motion::watch_for_jam(const Point& own, const Point& wanted, const Point& step) {
  constexpr double spacings_to_get_away = 3;  // Going round one neighbor in circles stays within that.
  if (hindered_steps_ == 0 || (own - hindered_at_).norm() > spacings_to_get_away * limits_.spacing) {
    hindered_at_ = own;
    hindered_steps_ = 0;
  }
  const bool is_hindered = wanted.norm() > limits_.max_step / 100 && step.dot(wanted) < wanted.squaredNorm() / 2;
  // It counts down more slowly, since an agent that is stuck is free for a step now and then.
  const double most = 12 * limits_.spacing / limits_.max_step;
  hindered_steps_ = std::clamp(hindered_steps_ + (is_hindered ? 1 : -0.25), 0.0, most);
}

}  // namespace lento::detail
