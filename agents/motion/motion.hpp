#pragma once

#include "agents/motion/steering.hpp"
#include <lento/agents/agent.hpp>

namespace lento::detail {

/// What an Agent needs to move among others: sources by range, a speed limit, and a spacing. It stands between the
/// agent and its messages, and is as pure.
class Motion {
 public:
  /// With a range, the agent starts without sources, and only `ids` can become some, unless `anyone` can.
  Motion(const MotionLimits& limits, std::span<const SenderId> ids, std::span<const double> weights, bool anyone);

  /// Allocates all that it and `agent` will ever need.
  void reserve(Agent& agent);

  /// The weight of the link from that sender, if there is one at this distance.
  [[nodiscard]] std::optional<double> link_from(const Agent& agent, SenderId sender, double distance) const;

  /// Takes a neighbor's position, and with a `link` its whole message. Returns whether it was new, or nothing if
  /// it has no use for it.
  std::optional<bool> receive(Agent& agent, SenderId sender, const Message& message, std::optional<double> link);

  /// As Agent::step, within the limits. Returns the change.
  Vector step(Agent& agent, Ticks now, const Vector* measured);

  [[nodiscard]] Message message(const Agent& agent) const;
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
