#include <numbers>

#include "runtime/ros2/fleet/stall_watch.hpp"

namespace lento::ros2 {
namespace {

const double half_track_meters = wheel_speed(0, 1);

}  // namespace

StallWatch::Way StallWatch::way_between(const Pose& from, const Pose& to) {
  return {to.x - from.x, to.y - from.y, to.z - from.z,
          half_track_meters * std::remainder(to.yaw - from.yaw, 2 * std::numbers::pi)};
}

double StallWatch::noise() const {
  constexpr double least_meters = 0.001;
  constexpr double jitters = 2;  // About six standard deviations of white noise.
  return std::max(least_meters, jitters * jitter_);
}

double StallWatch::resolution() const {
  constexpr double finest_meters = 0.01;
  return std::max(finest_meters, noise());
}

bool StallWatch::answers(const Pose& pose) const {
  // Noise alone would tip a pose that has frozen just short of the resolution.
  if (all_.due_at && way_between(asked_at_, pose).norm() <= noise()) return false;
  return way_between(anchor_, pose).norm() > resolution();
}

void StallWatch::note_pose(const Pose& pose) {
  constexpr int samples_in_mean = 50;
  const Way change = way_between(last_.value_or(pose), pose);
  samples_ = std::min(samples_ + 1, samples_in_mean);
  // One jump must not dull it for long.
  const double jerk = std::min((change - last_change_).norm(), 2 * resolution());
  jitter_ += (jerk - jitter_) / samples_;
  last_change_ = change;
  if (!last_ || answers(pose)) {
    anchor_ = pose;
    forget_commands();
  }
  if (!all_.due_at) asked_at_ = pose;
  last_ = pose;
}

void StallWatch::add(Debt& debt, const Way& way, Nanoseconds now) const {
  constexpr double resolutions = 3;  // A base that does a third of what it is told does answer.
  debt.way += way;
  if (debt.way.norm() <= resolutions * resolution()) {
    debt.due_at.reset();
  } else if (!debt.due_at) {
    debt.due_at = now + patience_;
  }
}

void StallWatch::note_command(const Twist& twist, double seconds, Nanoseconds now) {
  if (twist == Twist{}) return;
  const Pose pace = in_shared_frame({.yaw = last_.value_or(Pose{}).yaw}, {twist.forward, twist.left, twist.up});
  const Way way = seconds * Way(pace.x, pace.y, pace.z, half_track_meters * twist.turn);
  add(all_, way, now);
  if (!creeps(twist)) add(beyond_deadband_, way, now);
}

void StallWatch::forget_commands() { all_ = beyond_deadband_ = {}; }

StallWatch::Stall StallWatch::stall(Nanoseconds now) const {
  const auto is_overdue = [&](const Debt& debt) { return debt.due_at && now >= *debt.due_at; };
  return is_overdue(beyond_deadband_) ? Stall::driving : is_overdue(all_) ? Stall::creeping : Stall::none;
}

bool StallWatch::creeps(const Twist& twist) {
  return wheel_speed(std::hypot(twist.forward, twist.left, twist.up), twist.turn) <= deadband;
}

}  // namespace lento::ros2
