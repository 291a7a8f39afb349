#include <algorithm>

#include "agents/stages.hpp"

namespace lento::detail {
namespace {

Agent agent_with(const AgentSettings& settings, const Identity& identity) {
  if (settings.sources_change) return {settings, {}, identity.state, identity.offset};
  return {settings, identity.weights, identity.state, identity.offset, identity.sources};
}

}  // namespace

Stages::Stages(const AgentSettings& settings, const MotionLimits& limits, const Identity& identity, const OwnCode& own)
    : agent_(agent_with(settings, identity)) {
  if (own.rule || own.law) own_.emplace(own, identity.id);
  if (limits.has_positions() || limits.max_step > 0)
    motion_.emplace(limits, identity.sources, identity.weights, identity.hears_anyone);
}

void Stages::reserve() {
  if (motion_ && motion_->limits().range > 0) agent_.reserve(motion_->limits().most_neighbors);
  if (motion_) motion_->reserve();
  if (own_) own_->reserve(agent_.room());
}

void Stages::restart() {
  agent_.restart();
  if (own_) own_->restart();
  if (motion_) motion_->restart();
}

Stages::Reach Stages::reach_of(SenderId sender, const MessageView& message) const {
  const double distance = has_position() ? (point_of(message.position) - point_of(agent_.state())).norm() : 0;
  const bool is_near = motion_ && motion_->limits().spacing > 0 && distance <= motion_->limits().hearing();
  if (motion_ && motion_->limits().range > 0) return {motion_->link_from(sender, distance), is_near};
  const std::optional<std::size_t> slot = agent_.slot_of(sender);
  return {slot ? std::optional(agent_.sources()[*slot].weight) : std::nullopt, is_near};
}

std::optional<std::size_t> Stages::admit(SenderId sender, double weight) {
  constexpr std::size_t growth = 4;
  if (const std::optional<std::size_t> slot = agent_.slot_of(sender)) return slot;
  if (agent_.sources().size() == agent_.room())
    agent_.reserve(std::min<std::size_t>(agent_.room() + growth, motion_->limits().most_neighbors));
  return agent_.admit(sender, weight);
}

Verdict Stages::hear(SenderId sender, const MessageView& message, std::optional<double> link) {
  const bool keeps_clear = motion_ && motion_->limits().spacing > 0;
  if (keeps_clear && !motion_->hear(sender, message, point_of(agent_.state()))) return Verdict::stale;
  const std::optional<std::size_t> slot = link ? admit(sender, *link) : std::nullopt;
  if (!slot) return keeps_clear ? Verdict::accepted : Verdict::unknown_sender;
  return agent_.receive(*slot, message.header, message.state) || keeps_clear ? Verdict::accepted : Verdict::stale;
}

void Stages::select(Ticks now) {
  if (own_ && own_->has_rule()) own_->choose(agent_);
  agent_.select(now);
}

Vector Stages::law() { return own_ && own_->has_law() ? own_->change_of(agent_) : agent_.consensus(); }

Vector Stages::step(Ticks now, const Vector* measured) {
  next_slot_ = 0;
  if (measured != nullptr) agent_.measure(*measured);
  agent_.listen(now);
  select(now);
  Vector change = agent_.may_move(measured != nullptr) ? law() : Vector::Zero(agent_.dimension());
  if (motion_) change = motion_->limit(change, agent_.state(), now, measured != nullptr);
  if (measured == nullptr) agent_.move_to(agent_.state() + change);
  return change;
}

Message Stages::message() const {
  Message message = agent_.message();
  if (has_position()) message.position = agent_.state();
  return message;
}

}  // namespace lento::detail
