#pragma once

#include "agents/box.hpp"
#include "agents/message_view.hpp"
#include "agents/motion/motion.hpp"
#include "agents/own_stages.hpp"
#include <lento/agents/agent.hpp>
#include <lento/agents/wire.hpp>

namespace lento::detail {

/// What sets one agent apart from the others.
struct Identity {
  SenderId id = 0;
  std::span<const SenderId> sources;  ///< With a range, those that may become one.
  std::span<const double> weights;
  Vector state;
  Vector offset{};
  bool hears_anyone = false;  ///< With a range, anyone may become a source.
};

/// One agent's whole step, the same in an actor, a Simulation, a Controller and a robot: hear, select, law, limit.
class Stages {
 public:
  Stages(const AgentSettings& settings, const MotionLimits& limits, const Identity& identity, const OwnCode& own);

  /// Allocates all that it will ever need.
  void reserve();
  /// Its memory is gone, but it is still where it stopped.
  void restart();

  /// Whether and how a message counts.
  struct Reach {
    std::optional<double> link;  ///< The weight, if the sender is a source.
    bool is_near = false;        ///< Enough to keep clear of.
  };
  [[nodiscard]] Reach reach_of(SenderId sender, const MessageView& message) const;
  Verdict hear(SenderId sender, const MessageView& message, std::optional<double> link);
  /// Both of those.
  Verdict hear(SenderId sender, const MessageView& message);

  /// Returns the change over this step. It makes that change itself, unless the state is `measured`.
  Vector step(Ticks now, const Vector* measured = nullptr);

  [[nodiscard]] Message message() const;
  [[nodiscard]] const Agent& agent() const { return agent_; }
  [[nodiscard]] Agent& agent() { return agent_; }
  /// Null unless motion is limited.
  [[nodiscard]] const Motion* motion() const { return motion_.get(); }
  [[nodiscard]] bool has_position() const { return motion_ && motion_->limits().has_positions(); }
  [[nodiscard]] bool is_jammed() const { return motion_ && motion_->is_jammed(); }

 private:
  [[nodiscard]] std::optional<std::size_t> admit(SenderId sender, double weight);
  void select(Ticks now);
  [[nodiscard]] Vector law();

  Agent agent_;
  Box<OwnStages> own_;
  Box<Motion> motion_;
  std::uint32_t next_slot_ = 0;  ///< Sources are mostly heard in their order, which spares the search.
};

inline Verdict Stages::hear(SenderId sender, const MessageView& message) {
  if (has_position()) return hear(sender, message, reach_of(sender, message).link);
  const std::span<const Source> sources = agent_.sources();
  const bool is_next = next_slot_ < sources.size() && sources[next_slot_].id == sender;
  const std::optional<std::size_t> slot = is_next ? next_slot_ : agent_.slot_of(sender);
  if (!slot) return Verdict::unknown_sender;
  if (std::ssize(message.state) != agent_.dimension()) return Verdict::foreign;
  next_slot_ = static_cast<std::uint32_t>(*slot + 1);
  return agent_.receive(*slot, message.header, message.state) ? Verdict::accepted : Verdict::stale;
}

}  // namespace lento::detail
