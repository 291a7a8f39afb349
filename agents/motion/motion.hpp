#pragma once

#include <optional>

#include "agents/message_view.hpp"
#include "agents/motion/steering.hpp"

namespace lento::detail {

/// What an agent needs to move among others: sources by range, a speed limit, and a spacing.
class Motion {
 public:
  /// With a range, only `ids` can become sources, unless `anyone` can.
  Motion(const MotionLimits& limits, std::span<const SenderId> ids, std::span<const double> weights, bool anyone);

  /// Allocates all that it will ever need.
  void reserve();
  void restart();

  /// With a range: the weight of the link from that sender, if there is one at this distance.
  [[nodiscard]] std::optional<double> link_from(SenderId sender, double distance) const;

  /// With a spacing. Returns false for a duplicate, or a message that a newer one overtook.
  bool hear(SenderId sender, const MessageView& message, const Point& own) {
    return steering_.hear(sender, message.header.sent_at, point_of(message.position), own);
  }

  /// What is left of the `wanted` change of `state` within the limits.
  [[nodiscard]] Vector limit(Vector wanted, const Vector& state, Ticks now, bool is_measured);

  [[nodiscard]] const MotionLimits& limits() const { return limits_; }
  [[nodiscard]] const Steering& steering() const { return steering_; }
  /// Whether others have kept it from getting anywhere, for as long as ten spacings take.
  [[nodiscard]] bool is_jammed() const {
    return limits_.spacing > 0 && hindered_steps_ * limits_.max_step > 10 * limits_.spacing;
  }

 private:
  struct Link {
    SenderId source = 0;
    double weight = 1;
  };

  void watch_for_jam(const Point& own, const Point& wanted, const Point& step);

  MotionLimits limits_;
  std::vector<Link> links_;  ///< In order of source.
  bool anyone_;
  Steering steering_;
  Point hindered_at_ = Point::Zero();
  double hindered_steps_ = 0;
};

}  // namespace lento::detail
