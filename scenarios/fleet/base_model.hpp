#pragma once

#include <algorithm>
#include <cmath>
#include <deque>
#include <optional>
#include <random>

/// A simulated robot's base, for the demo and the tests. It shares nothing with the nodes' own model of a body.
namespace lento::demo {

/// In meters, radians and seconds. By default it obeys at once, and tells its exact pose whenever it moves on.
struct BaseTraits {
  double acceleration = INFINITY;
  double turn_acceleration = INFINITY;
  double latency = 0;  ///< Until a command arrives.
  double lag = 0;      ///< The time constant with which it then approaches it.
  double pose_period = 0;
  double pose_age = 0;
  double noise = 0;     ///< The standard deviation of each axis and of the yaw.
  double integral = 0;  ///< An autopilot's acceleration for the summed error of its velocity, which makes it overshoot.
  double tilt_lag = 0;  ///< With that: the time constant in which an acceleration comes about.
  bool reverses = true;  ///< Otherwise it ignores a command to back up.
};

/// What the `body` of fleet.yaml declares.
inline constexpr BaseTraits demo_base{2, 6, 0.04, 0.1, 0.04, 0.02, 0.002};

/// In the base's own frame.
struct BaseVelocity {
  double forward = 0;
  double left = 0;
  double up = 0;
  double turn = 0;
};

struct BasePose {
  double x = 0;
  double y = 0;
  double z = 0;
  double yaw = 0;
};

class BaseModel {
 public:
  struct Reading {
    BasePose pose;
    double age = 0;
  };

  explicit BaseModel(const BaseTraits& traits = {}, unsigned seed = 1) : traits_(traits), dice_(seed) {}

  /// Returns how it has moved, in its frame at the start.
  BasePose drive(const BaseVelocity& command, double seconds) {
    constexpr double finest_seconds = 0.01;
    commands_.push_back({now_ + traits_.latency, command});
    const int parts = traits_.lag > 0 ? static_cast<int>(std::ceil(seconds / finest_seconds - rounding)) : 1;
    BasePose moved;
    for (int part = 0; part < parts; ++part) advance(moved, seconds / parts);
    return moved;
  }

  /// Call it after each `drive`, with the true pose. Returns the newest reading that has come due, if any.
  std::optional<Reading> read(const BasePose& truth) {
    track_.push_back({now_, truth});
    const double taken_at = now_ - traits_.pose_age;
    while (track_.size() > 1 && track_[1].at <= taken_at + rounding) track_.pop_front();
    if (now_ + rounding < next_reading_) return std::nullopt;
    next_reading_ = std::max(next_reading_ + traits_.pose_period, now_);
    const Past& before = track_.front();
    const Past& after = track_.size() > 1 ? track_[1] : before;
    const double part = after.at > before.at ? std::max((taken_at - before.at) / (after.at - before.at), 0.0) : 0;
    const auto between = [&](double BasePose::*axis) { return std::lerp(before.pose.*axis, after.pose.*axis, part); };
    const auto noisy = [&](double BasePose::*axis) { return between(axis) + traits_.noise * normal_(dice_); };
    return Reading{{noisy(&BasePose::x), noisy(&BasePose::y), between(&BasePose::z), noisy(&BasePose::yaw)},
                   traits_.pose_age};
  }

 private:
  static constexpr double rounding = 1e-9;

  struct Command {
    double due_at = 0;
    BaseVelocity velocity;
  };
  struct Past {
    double at = 0;
    BasePose pose;
  };

  /// An autopilot's loop, in place of the plain approach.
  void fly(double seconds) {
    for (double BaseVelocity::*axis : {&BaseVelocity::forward, &BaseVelocity::left, &BaseVelocity::up}) {
      const double error = wanted_.*axis - velocity_.*axis;
      summed_error_.*axis += error * seconds;
      const double asked = std::clamp(error / traits_.lag + traits_.integral * summed_error_.*axis,
                                      -traits_.acceleration, traits_.acceleration);
      acceleration_.*axis += (asked - acceleration_.*axis) * std::min(seconds / traits_.tilt_lag, 1.0);
      velocity_.*axis += acceleration_.*axis * seconds;
    }
  }

  void advance(BasePose& moved, double seconds) {
    for (; !commands_.empty() && commands_.front().due_at <= now_ + rounding; commands_.pop_front())
      wanted_ = commands_.front().velocity;
    if (!traits_.reverses) wanted_.forward = std::max(wanted_.forward, 0.0);
    if (traits_.integral > 0) fly(seconds);
    now_ += seconds;
    const double closing = traits_.lag > 0 ? 1 - std::exp(-seconds / traits_.lag) : 1;
    const double gap =
        std::hypot(wanted_.forward - velocity_.forward, wanted_.left - velocity_.left, wanted_.up - velocity_.up);
    const double part = traits_.integral > 0 ? 0 : std::min(closing, traits_.acceleration * seconds / gap);
    const double turn_part =
        std::min(closing, traits_.turn_acceleration * seconds / std::abs(wanted_.turn - velocity_.turn));
    velocity_ = {std::lerp(velocity_.forward, wanted_.forward, part), std::lerp(velocity_.left, wanted_.left, part),
                 std::lerp(velocity_.up, wanted_.up, part), std::lerp(velocity_.turn, wanted_.turn, turn_part)};
    moved.yaw += seconds * velocity_.turn;
    moved.x += seconds * (velocity_.forward * std::cos(moved.yaw) - velocity_.left * std::sin(moved.yaw));
    moved.y += seconds * (velocity_.forward * std::sin(moved.yaw) + velocity_.left * std::cos(moved.yaw));
    moved.z += seconds * velocity_.up;
  }

  BaseTraits traits_;
  std::mt19937 dice_;
  std::normal_distribution<double> normal_;
  double now_ = 0;
  double next_reading_ = 0;
  std::deque<Command> commands_;
  BaseVelocity wanted_;
  BaseVelocity velocity_;
  BaseVelocity summed_error_;
  BaseVelocity acceleration_;
  std::deque<Past> track_;
};

}  // namespace lento::demo
