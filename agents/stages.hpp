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
  double heading = 0;
  double turn = 0;  ///< What it first takes the formation's to be.
  std::shared_ptr<const Map> map{};
};

/// What the host knows of the agent's state at the start of a step.
struct Sensed {
  const Vector* measured = nullptr;  ///< Without it, the agent is a model, and makes its own moves.
  double heading = 0;
  int age_steps = 0;             ///< Of a measurement, beyond the body's delay.
  const Point* error = nullptr;  ///< By which a model's pose is off.
};

/// One agent's whole step, the same in an actor, a Simulation, a Controller and a robot: hear, select, law, move.
/// With a body, the agent's state is only its place, and its position is kept here.
class Stages {
 public:
  Stages(const AgentSettings& settings, const MotionLimits& limits, const Identity& identity, const OwnCode& own);

  /// Allocates all that it will ever need.
  void reserve();
  /// Its memory is gone, but it is still where it stopped.
  void restart();

  /// With a body: its offset before the turn, from the next step on.
  void set_offset(const Point& offset) { motion_->offset = offset; }

  /// Whether and how a message counts.
  struct Reach {
    std::optional<double> link;  ///< The weight, if the sender is a source.
    bool is_near = false;        ///< Enough to keep clear of.
  };
  [[nodiscard]] Reach reach_of(SenderId sender, const MessageView& message) const;
  Verdict hear(SenderId sender, const MessageView& message, std::optional<double> link);
  /// Both of those.
  Verdict hear(SenderId sender, const MessageView& message);

  /// Returns the change that it asks for over this step.
  Vector step(Ticks now, const Sensed& sensed = {});
  /// In place of a step that a model leaves out: its body brakes.
  void coast(Ticks now);
  /// A model's last step went another way.
  void replace_step(const Vector& from, const Vector& to);

  [[nodiscard]] Message message() const;
  /// What a tracker would tell of it once it has crashed. It needs a position.
  [[nodiscard]] Message wreck(Ticks now) const;
  [[nodiscard]] Vector state() const {
    return has_body() ? Vector(motion_->pose.position.head(agent_.dimension())) : agent_.state();
  }
  [[nodiscard]] bool has_body() const { return motion_ && motion_->limits().has_bodies; }
  /// It goes to the place that it last knew, even while no leader reaches it.
  [[nodiscard]] bool has_place() const { return has_body() && has_place_; }
  [[nodiscard]] Motion* motion() { return motion_.get(); }
  [[nodiscard]] const Agent& agent() const { return agent_; }
  [[nodiscard]] Agent& agent() { return agent_; }
  /// Null unless motion is limited.
  [[nodiscard]] const Motion* motion() const { return motion_.get(); }
  [[nodiscard]] bool has_position() const { return motion_ && motion_->limits().has_positions(); }
  [[nodiscard]] bool is_jammed() const { return motion_ && motion_->is_jammed(); }
  [[nodiscard]] bool is_blocked() const { return motion_ && motion_->is_blocked(); }

 private:
  [[nodiscard]] std::optional<std::size_t> slot_of(SenderId sender) const;
  [[nodiscard]] std::optional<std::size_t> admit(SenderId sender, double weight);
  void take(const Sensed& sensed);
  void select(Ticks now);
  [[nodiscard]] Estimate law();
  void update_estimate(bool may_move);
  [[nodiscard]] Vector turned_offset();
  /// How fast its place moves.
  [[nodiscard]] Point place_rate();
  [[nodiscard]] Vector move(const Vector& change, bool may_move, Ticks now, const Sensed& sensed);
  void play_move();

  Agent agent_;
  Box<OwnStages> own_;
  Box<Motion> motion_;
  std::uint32_t next_slot_ = 0;  ///< Sources are mostly heard in their order, which spares the search.
  bool has_place_ = false;       ///< A leader has reached it at some time.
};

// These are inline, since they run for every message.
inline std::optional<std::size_t> Stages::slot_of(SenderId sender) const {
  const std::span<const Source> sources = agent_.sources();
  return next_slot_ < sources.size() && sources[next_slot_].id == sender ? next_slot_ : agent_.slot_of(sender);
}

inline Stages::Reach Stages::reach_of(SenderId sender, const MessageView& message) const {
  const double distance = has_position() ? (point_of(message.position) - motion_->pose.position).norm() : 0;
  const bool is_near = motion_ && motion_->is_near(distance);
  if (message.body != nullptr && message.body->is_down) return {std::nullopt, is_near};
  if (motion_ && motion_->limits().range > 0) return {motion_->link_from(sender, distance), is_near};
  const std::optional<std::size_t> slot = slot_of(sender);
  return {slot ? std::optional(agent_.sources()[*slot].weight) : std::nullopt, is_near};
}

inline Verdict Stages::hear(SenderId sender, const MessageView& message) {
  if (has_position()) return hear(sender, message, reach_of(sender, message).link);
  const std::optional<std::size_t> slot = slot_of(sender);
  if (!slot) return Verdict::unknown_sender;
  if (std::ssize(message.state) != agent_.dimension()) return Verdict::foreign;
  next_slot_ = static_cast<std::uint32_t>(*slot + 1);
  if (!agent_.links().receive(*slot, message.header)) return Verdict::stale;
  agent_.estimator().hear(agent_.sources()[*slot], message.state, nullptr);
  return Verdict::accepted;
}

}  // namespace lento::detail
