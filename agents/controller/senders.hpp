#pragma once

#include "agents/controller/warnings.hpp"
#include "agents/motion/limits.hpp"

namespace lento::detail {

/// Notices senders whose period, spacing or clock is not this agent's. In a run there are none.
class Senders {
 public:
  /// Adds the terms that a body goes by to its own message.
  static void sign(Message& message, const MotionLimits& limits);

  /// Restates a sender's message in this agent's terms, such that the greater of the two spacings holds.
  void restate(SenderId sender, Message& message, const MotionLimits& limits);
  /// For a message that was accepted.
  void note_time(SenderId sender, Ticks sent_at);
  /// Once a step, for all that has been heard since the last.
  void warn(Ticks now, const MotionLimits& limits, Warnings& warnings);

 private:
  struct Stamp {
    SenderId sender = 0;
    Ticks sent_at = never;
  };

  std::optional<Warning> other_period_;
  std::optional<Warning> other_spacing_;
  std::optional<Stamp> earliest_;
  std::optional<Stamp> latest_;
  Ticks stepped_at_ = never;
};

}  // namespace lento::detail
