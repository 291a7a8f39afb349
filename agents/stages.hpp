#pragma once

#include "agents/box.hpp"
#include "agents/earshot.hpp"
#include "agents/own_stages.hpp"
#include "agents/speaker.hpp"
#include "agents/trackers/tracker.hpp"
#include <lento/agents/wire.hpp>

namespace lento::detail {

/// One agent's whole step through its three parts, Links, Estimator and Tracker. It is the same in an actor, a
/// Simulation and a Controller.
class Stages {
 public:
  Stages(const AgentSettings& settings, const MotionLimits& limits, const Identity& identity, const OwnCode& own,
         const Sending& sending);

  /// Allocates all that it will ever need.
  void reserve();
  /// After a crash, the agent's memory is gone, but it is still where it stopped.
  void restart();

  /// Whether the agent is one of that sender's Recipients::interested.
  [[nodiscard]] bool is_interested_in(SenderId sender) const;
  /// Whether and how a message counts.
  struct Relevance {
    double weight = 0;     ///< 0 unless the sender is a source.
    bool is_near = false;  ///< The sender has to be kept clear of.
  };
  [[nodiscard]] Relevance relevance_of(SenderId sender, const MessageView& message) const;
  Verdict hear(SenderId sender, const MessageView& message, double weight);
  /// The same, with the weight that `relevance_of` gives.
  Verdict hear(SenderId sender, const MessageView& message);

  /// Returns the change that the agent asks for over this step.
  Vector step(Ticks now, const Sensed& sensed = {});
  /// In place of a step that is left out: a body brakes.
  void coast(Ticks now);
  /// A model's last step went another way.
  void replace_step(const Vector& from, const Vector& to);

  [[nodiscard]] Message message() const;
  /// Who is to get the agent's message after a step. It takes the message to go out so.
  [[nodiscard]] Recipients recipients_of(const Message& message);
  /// Has the next message go to all.
  void note_new_status() {
    if (speaker_) speaker_->note_new_status();
  }
  /// What motion capture would tell of the agent once it has crashed. It needs a position.
  [[nodiscard]] Message wreck(Ticks now) const;
  [[nodiscard]] Vector state() const { return tracker().state(agent_); }
  [[nodiscard]] bool has_position() const { return earshot_ != nullptr; }
  /// Whether a step is only the rule and the paper's law, and is told to all.
  [[nodiscard]] bool is_the_papers() const { return !tracker_ && !own_ && !earshot_ && !speaker_; }
  [[nodiscard]] const Agent& agent() const { return agent_; }
  [[nodiscard]] Agent& agent() { return agent_; }
  [[nodiscard]] const Tracker& tracker() const { return tracker_ ? *tracker_ : papers_tracker; }
  [[nodiscard]] Tracker& tracker() { return tracker_ ? *tracker_ : papers_tracker; }
  /// Whether the agent keeps all its links in place of those that its rule chose.
  [[nodiscard]] bool is_held_back() const {
    return agent_.held_back() || (own_ && own_->takes_all() && agent_.reached());
  }

 private:
  /// It has no data, so the paper's agents share one, and take no memory for it.
  static inline Tracker papers_tracker;

  /// The next two run for every message, where returning a std::optional would take a tenth of a step's time.
  static constexpr std::size_t no_slot = SIZE_MAX;
  [[nodiscard]] std::size_t slot_of(SenderId sender) const;
  [[nodiscard]] std::size_t admit(SenderId sender, double weight);
  /// Returns false for a duplicate, or a message that a newer one overtook.
  bool receive(std::size_t slot, const MessageView& message);
  [[nodiscard]] Estimate law();
  void note_position();

  Agent agent_;  ///< Its Links and its Estimator.
  Box<Tracker> tracker_;
  Box<OwnStages> own_;
  Box<Earshot> earshot_;
  Box<Speaker> speaker_;         ///< Without one, the agent speaks to all in every step.
  std::uint32_t next_slot_ = 0;  ///< Sources are mostly heard in their order, which spares the search.
};

// These are inline, since they run for every message.
inline std::size_t Stages::slot_of(SenderId sender) const {
  const std::span<const Source> sources = agent_.sources();
  if (next_slot_ < sources.size() && sources[next_slot_].id == sender) return next_slot_;
  return agent_.slot_of(sender).value_or(no_slot);
}

inline Stages::Relevance Stages::relevance_of(SenderId sender, const MessageView& message) const {
  const double distance = earshot_ ? (point_of(message.position) - earshot_->here()).norm() : 0;
  const bool is_near = earshot_ && earshot_->is_near(distance);
  if (message.body != nullptr && message.body->is_down) return {0, is_near};
  if (earshot_ && earshot_->has_range()) return {earshot_->link_from(sender, distance), is_near};
  const std::size_t slot = slot_of(sender);
  return {slot != no_slot ? agent_.sources()[slot].weight : 0, is_near};
}

inline bool Stages::receive(std::size_t slot, const MessageView& message) {
  next_slot_ = static_cast<std::uint32_t>(slot + 1);
  if (!agent_.links().receive(slot, message.header)) return false;
  agent_.estimator().hear(agent_.sources()[slot], message.state, message.body);
  return true;
}

inline Verdict Stages::hear(SenderId sender, const MessageView& message) {
  if (earshot_) return hear(sender, message, relevance_of(sender, message).weight);
  const std::size_t slot = slot_of(sender);
  if (slot == no_slot) return Verdict::unknown_sender;
  if (std::ssize(message.state) != agent_.dimension()) return Verdict::foreign;
  return receive(slot, message) ? Verdict::accepted : Verdict::stale;
}

}  // namespace lento::detail
