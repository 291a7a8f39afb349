#include <algorithm>

#include "agents/motion/motion.hpp"

namespace lento::detail {

Motion::Motion(const MotionLimits& limits, std::span<const SenderId> ids, std::span<const double> weights, bool anyone)
    : limits_(limits), anyone_(anyone), steering_(limits) {
  for (std::size_t index = 0; index < ids.size() && limits.range > 0; ++index)
    links_.push_back({ids[index], weights[index]});
  std::sort(links_.begin(), links_.end(), [](const Link& one, const Link& other) { return one.source < other.source; });
}

void Motion::reserve(Agent& agent) {
  if (limits_.range > 0) agent.reserve(limits_.most_neighbors);
  if (limits_.spacing > 0) steering_.reserve();
}

std::optional<double> Motion::link_from(const Agent& agent, SenderId sender, double distance) const {
  if (limits_.range == 0) {
    const std::optional<std::size_t> slot = agent.slot_of(sender);
    return slot ? std::optional(agent.sources()[*slot].weight) : std::nullopt;
  }
  if (distance > limits_.range) return std::nullopt;
  if (anyone_) return 1;
  const auto found =
      std::partition_point(links_.begin(), links_.end(), [&](const Link& link) { return link.source < sender; });
  return found != links_.end() && found->source == sender ? std::optional(found->weight) : std::nullopt;
}

std::optional<bool> Motion::receive(Agent& agent, SenderId sender, const Message& message, std::optional<double> link) {
  std::optional<bool> is_new;
  if (limits_.spacing > 0)
    is_new = steering_.hear(sender, message.header.sent_at, point_of(message.position), point_of(agent.state()));
  if (!link || is_new == false) return is_new;
  std::optional<std::size_t> slot = agent.slot_of(sender);
  if (!slot) {
    constexpr std::size_t growth = 4;
    if (agent.sources().size() == agent.room())
      agent.reserve(std::min<std::size_t>(agent.room() + growth, limits_.most_neighbors));
    slot = agent.admit(sender, *link);
  }
  if (!slot) return is_new;
  return agent.receive(*slot, message) || is_new.has_value();
}

Vector Motion::step(Agent& agent, Ticks now, const Vector* measured) {
  Vector change = measured != nullptr ? agent.step(now, *measured) : agent.decide(now);
  if (const double length = change.norm(); limits_.max_step > 0 && length > limits_.max_step)
    change *= limits_.max_step / length;
  if (limits_.spacing > 0) {
    const Point own = point_of(agent.state());
    // A robot sends where it is, and a model where its step has taken it.
    steering_.look_around(now, measured != nullptr ? 0 : limits_.step_ticks, own);
    const Point step = steering_.steer(point_of(change));
    watch_for_jam(own, point_of(change), step);
    change = step.head(change.size());
  }
  if (measured == nullptr) agent.move_to(agent.state() + change);
  return change;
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

Message Motion::message(const Agent& agent) const {
  Message message = agent.message();
  if (limits_.has_positions()) message.position = agent.state();
  return message;
}

}  // namespace lento::detail
