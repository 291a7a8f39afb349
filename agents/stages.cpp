#include <algorithm>

#include "agents/require.hpp"
#include "agents/rules/rule.hpp"
#include "agents/stages.hpp"

namespace lento::detail {
namespace {

Agent agent_with(const AgentSettings& settings, const Identity& identity) {
  if (settings.sources_change) return {settings, {}, identity.state, identity.offset};
  return {settings, identity.weights, identity.state, identity.offset, identity.sources};
}

/// Null for the paper's.
std::unique_ptr<Tracker> tracker_for(const MotionLimits& limits, const Identity& identity, Agent& agent) {
  if (identity.plant != nullptr) return make_plant(identity);
  if (limits.has_bodies) return make_body(limits, identity, agent);
  if (limits.spacing > 0 || limits.own.has_wheels || limits.own.rest_radius > 0) return make_point(limits, identity);
  return limits.own.max_speed > 0 ? make_speed_limit(limits.own.max_speed) : nullptr;
}

}  // namespace

Stages::Stages(const AgentSettings& settings, const MotionLimits& limits, const Identity& identity, const OwnCode& own,
               const Sending& sending)
    : agent_(agent_with(settings, identity)), tracker_(tracker_for(limits, identity, agent_)) {
  if (own.rule || own.law) own_.emplace(own, identity.id, identity.tick_length, limits.step_ticks);
  if (limits.has_positions()) earshot_.emplace(limits, identity.sources, identity.weights, identity.hears_anyone);
  if (sending.every > 0) speaker_.emplace(sending, limits.step_ticks);
  note_position();
}

void Stages::reserve() {
  if (earshot_ && earshot_->has_range()) agent_.reserve(earshot_->most_sources());
  if (own_) own_->reserve(agent_.links().capacity());
  tracker().reserve();
}

void Stages::restart() {
  agent_.links().restart();
  if (own_) own_->restart();
  if (speaker_) speaker_->restart();
  tracker().restart(agent_);
}

void Stages::note_position() {
  if (earshot_) earshot_->move_to(state());
}

std::size_t Stages::admit(SenderId sender, double weight) {
  constexpr std::size_t growth = 4;  // In a run, most agents never need the most sources that they may have.
  if (const std::size_t slot = slot_of(sender); slot != no_slot) return slot;
  const std::size_t capacity = agent_.links().capacity();
  if (agent_.sources().size() == capacity) agent_.reserve(std::min(capacity + growth, earshot_->most_sources()));
  return agent_.admit(sender, weight).value_or(no_slot);
}

bool Stages::is_interested_in(SenderId sender) const {
  if (earshot_ && earshot_->keeps_clear() && tracker_->motion()->is_near(sender)) return true;
  const std::size_t slot = slot_of(sender);
  return slot != no_slot && agent_.sources()[slot].kept;
}

Verdict Stages::hear(SenderId sender, const MessageView& message, double weight) {
  const bool keeps_clear = earshot_ && earshot_->keeps_clear();
  if (keeps_clear && !tracker().motion()->hear(sender, message, earshot_->here())) return Verdict::stale;
  const std::size_t slot = weight != 0 ? admit(sender, weight) : no_slot;
  const bool is_news = slot != no_slot && receive(slot, message);
  Rear* rear = message.body != nullptr && (is_news || keeps_clear) ? tracker().rear() : nullptr;
  if (rear != nullptr) rear->hear(sender, *message.body, is_news);
  return is_news || keeps_clear ? Verdict::accepted : slot != no_slot ? Verdict::stale : Verdict::unknown_sender;
}

Estimate Stages::law() {
  if (own_ && own_->has_law()) return own_->change_of(agent_.links(), agent_.estimator());
  return agent_.estimator().change(agent_.links());
}

Vector Stages::step(Ticks now, const Sensed& sensed) {
  Links& links = agent_.links();
  Estimator& estimator = agent_.estimator();
  const bool is_measured = sensed.measured != nullptr;
  require_argument(!is_measured || estimator.fits(*sensed.measured),
                   "lento: the measured state must be finite and match the state");
  next_slot_ = 0;
  tracker().begin(agent_, now, sensed);

  links.listen(now);
  if (own_ && own_->has_rule()) own_->choose(links, estimator);
  links.select(now);

  const bool may_move = links.may_move(is_measured);
  links.swap_weights(sensed.weights);
  const Estimate change = may_move ? law() : Estimate();
  Vector way = tracker().follow(agent_, may_move ? &change : nullptr, now, sensed);
  links.swap_weights(sensed.weights);
  note_position();
  return way;
}

void Stages::coast(Ticks now) {
  tracker().coast(agent_, now);
  note_position();
}

void Stages::replace_step(const Vector& from, const Vector& to) {
  tracker().replace_step(agent_, from, to);
  note_position();
}

Message Stages::message() const {
  Message message = agent_.message();
  if (earshot_) message.position = state();
  tracker().describe(agent_, message);
  return message;
}

Recipients Stages::recipients_of(const Message& message) {
  if (!speaker_) return Recipients::all;
  // Such a rule compares the speeds of one and the same step.
  const Links& links = agent_.links();
  if (rule_of(links.settings().selection).needs_exact_speeds && !links.memory().may_prune) note_new_status();
  return speaker_->recipients_of(message, tracker());
}

Message Stages::wreck(Ticks now) const {
  Message message = this->message();
  message.header.sent_at = now;
  if (!message.body) message.body = {{earshot_->here(), earshot_->here()}};
  message.body->claim.max_speed = 0;
  message.body->is_down = true;
  return message;
}

}  // namespace lento::detail
