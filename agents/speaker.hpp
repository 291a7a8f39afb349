#pragma once

#include "agents/trackers/tracker.hpp"

namespace lento {

/// How seldom an agent may speak.
struct Sending {
  Ticks every = 0;    ///< The longest time between two messages to all. 0 has it speak to all in every step.
  double within = 0;  ///< How far its state may be from what its listeners reckon.
};

/// A timeout has to outlast this many heartbeats, or a few lost ones pass for a crash.
inline constexpr Ticks least_heartbeats = 4;

namespace detail {

/// Decides who needs an agent's message, by how it differs from what they reckon from the last one that went out.
class Speaker {
 public:
  Speaker(const Sending& sending, Ticks step_ticks) : sending_(sending), step_ticks_(step_ticks) {}

  /// Forgets what it has said, as after a crash.
  void restart() { *this = {sending_, step_ticks_}; }
  /// Has the next message go to all, for news that a message does not show.
  void note_new_status() { has_new_status_ = true; }
  /// Takes the message to go out as it says. A second call within a step can only widen the recipients.
  [[nodiscard]] Recipients recipients_of(const Message& message, Tracker& tracker);

 private:
  [[nodiscard]] bool has_new_status(const Message& message) const;
  [[nodiscard]] bool is_unexpected(const Message& message, Tracker& tracker, double steps) const;
  [[nodiscard]] bool is_unexpected(const BodyPart& body, double steps) const;
  /// How far its last claim may grow before it renews it. That is less for a while after it has noticed losses.
  [[nodiscard]] double tolerable_growth(const Scene& scene, Ticks now);
  [[nodiscard]] bool has_rear_moved(const Message& message, const Motion* motion) const;

  Sending sending_;
  Ticks step_ticks_;
  Message said_{};      ///< The last that went out.
  Claim said_claim_{};  ///< With a spacing, at that time.
  Ticks told_all_at_ = never;
  float told_all_behind_ = 0;
  Ticks tells_all_until_ = never;
  Ticks tells_until_ = never;
  Ticks is_wary_until_ = never;
  bool has_new_status_ = false;
};

}  // namespace detail
}  // namespace lento
