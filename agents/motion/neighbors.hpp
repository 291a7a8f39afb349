#pragma once

#include <span>

#include "agents/message_view.hpp"
#include "agents/motion/braking.hpp"
#include "agents/motion/limits.hpp"
#include <lento/agents/detail/reserved_vector.hpp>

namespace lento {

/// Another agent, which this one keeps clear of.
struct Neighbor {
  SenderId id = 0;
  Claim claim{};    ///< Without a body, a point.
  double room = 0;  ///< How much farther off the neighbor asks the others to stay.
  detail::Request request{};
  Ticks sent_at = never;
  Ticks heard_at = never;
  double heard_distance = 0;
  double receding = 0;  ///< By how much `heard_distance` grew in a step.
  Ticks older_sent_at = never;
  int older_messages = 0;            ///< Overtaken messages that came in a row, each sent after the one before.
  double earlier_squared_speed = 0;  ///< In the message before the last.
  Point stands_at = Point::Zero();
  Ticks stands_since = never;
  // As of this step:
  double age_steps = 0;
  double growth = 0;      ///< The most that the claim can have grown since it was sent.
  bool is_still = false;  ///< Crashed or silent, so it makes way for nobody.

  /// Whether its last message has it slower than the one before, by over half of what a step can do.
  [[nodiscard]] bool is_braking() const {
    return claim.velocity.norm() < std::sqrt(earlier_squared_speed) - claim.max_acceleration / 2;
  }
};

/// The agents that an agent has heard near it, for as long as they may be there.
class Neighbors {
 public:
  /// Allocates all that it will ever need.
  void reserve(const MotionLimits& limits) { known_.reserve(limits.most_neighbors); }

  /// Returns false for a duplicate, or a message that a newer one overtook.
  bool hear(const MotionLimits& limits, SenderId id, const MessageView& message, const Point& own);
  /// Returns whether that agent was one of them.
  bool forget(SenderId id) {
    return std::erase_if(known_, [&](const Neighbor& one) { return one.id == id; }) > 0;
  }
  /// Begins a step. A message tells how things stand `lead` ticks after it was sent.
  void age(const MotionLimits& limits, Ticks now, Ticks lead);

  /// In order of id.
  [[nodiscard]] std::span<const Neighbor> all() const { return known_; }
  /// Null if that agent is not one of them.
  [[nodiscard]] const Neighbor* find(SenderId id) const;
  /// Whether the agent cannot know all its neighbors: it has just started, or they are too many.
  [[nodiscard]] bool is_unsure() const { return is_unsure_; }

 private:
  [[nodiscard]] std::size_t index_of(SenderId id) const;
  [[nodiscard]] bool has_started_over(const MotionLimits& limits, Neighbor& neighbor, Ticks sent_at) const;
  [[nodiscard]] bool may_have_left(const MotionLimits& limits, const Neighbor& neighbor) const;
  [[nodiscard]] bool free_an_entry(const MotionLimits& limits, double distance);

  detail::ReservedVector<Neighbor> known_;
  std::size_t next_ = 0;  ///< Neighbors are mostly heard in their order, which spares the search.
  Ticks now_ = never;
  Ticks unsure_until_ = never;
  double farthest_heard_ = 0;
  bool missed_someone_ = true;
  bool is_unsure_ = true;
};

}  // namespace lento
