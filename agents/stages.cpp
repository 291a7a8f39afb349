#include <algorithm>

#include "agents/stages.hpp"
#include <lento/agents/dynamics.hpp>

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
  if (!limits.has_positions() && limits.own.max_speed == 0) return;
  motion_.emplace(limits, identity.sources, identity.weights, identity.hears_anyone, identity.map);
  if (!limits.has_positions()) return;
  motion_->pose = {point_of(identity.state), identity.heading};
  if (!limits.has_bodies) return;
  agent_.estimator().carry_rates(limits.step_ticks, identity.turn);
  if (identity.offset.size() > 0) set_offset(point_of(identity.offset));
  agent_.estimator().move_offset(turned_offset());
  agent_.estimator().move_to(identity.state);
  motion_->own().see(motion_->pose);
}

void Stages::reserve() {
  if (motion_ && motion_->limits().range > 0) agent_.reserve(motion_->limits().most_neighbors);
  if (motion_) motion_->reserve();
  if (own_) own_->reserve(agent_.room());
}

void Stages::restart() {
  agent_.links().restart();
  has_place_ = false;
  if (own_) own_->restart();
  if (motion_) motion_->restart();
  if (!has_body()) return;
  agent_.move_to(state());
  agent_.estimator().halt();
}

std::optional<std::size_t> Stages::admit(SenderId sender, double weight) {
  constexpr std::size_t growth = 4;
  if (const std::optional<std::size_t> slot = slot_of(sender)) return slot;
  if (agent_.sources().size() == agent_.room())
    agent_.reserve(std::min<std::size_t>(agent_.room() + growth, motion_->limits().most_neighbors));
  return agent_.admit(sender, weight);
}

Verdict Stages::hear(SenderId sender, const MessageView& message, std::optional<double> link) {
  const bool keeps_clear = motion_ && motion_->limits().spacing > 0;
  if (keeps_clear && !motion_->hear(sender, message, motion_->pose.position)) return Verdict::stale;
  const std::optional<std::size_t> slot = link ? admit(sender, *link) : std::nullopt;
  if (!slot) return keeps_clear ? Verdict::accepted : Verdict::unknown_sender;
  next_slot_ = static_cast<std::uint32_t>(*slot + 1);
  if (!agent_.links().receive(*slot, message.header)) return keeps_clear ? Verdict::accepted : Verdict::stale;
  agent_.estimator().hear(agent_.sources()[*slot], message.state, message.body);
  return Verdict::accepted;
}

void Stages::select(Ticks now) {
  if (own_ && own_->has_rule()) own_->choose(agent_.links(), agent_.estimator());
  agent_.links().select(now);
}

Estimate Stages::law() {
  if (own_ && own_->has_law()) return own_->change_of(agent_.links(), agent_.estimator());
  return agent_.estimator().change(agent_.links());
}

Vector Stages::turned_offset() {
  return turned(motion_->offset, agent_.estimator().own().turn[0]).head(agent_.dimension());
}

Point Stages::place_rate() {
  const Estimate own = agent_.estimator().own();
  const Point offset = point_of(agent_.estimator().offset());
  return point_of(own.rate) + own.turn[1] * Point(-offset.y(), offset.x(), 0);
}

void Stages::update_estimate(bool may_move) {
  if (may_move) {
    agent_.move_to(agent_.estimator().advance(law()));
  } else {
    agent_.estimator().halt();
  }
  agent_.estimator().move_offset(turned_offset());
}

Vector Stages::move(const Vector& change, bool may_move, Ticks now, const Sensed& sensed) {
  const MotionLimits& limits = motion_->limits();
  const double max_speed = limits.own.max_speed;
  if (limits.spacing == 0 && !limits.has_bodies && limits.own.max_turn == 0 && limits.own.rest_radius == 0)
    return max_speed > 0 && change.norm() > max_speed ? Vector(change * (max_speed / change.norm())) : change;

  Sighting sighting = motion_->pose;
  if (sensed.error != nullptr) sighting.position += *sensed.error;
  motion_->look(sighting, now, sensed.measured != nullptr);
  if (has_place()) {
    motion_->go_to_place(point_of(agent_.state()), place_rate());
  } else if (may_move) {
    // The law goes this part of the way to where it pulls.
    const double part =
        agent_.links().kept_pull() * step_coefficient(agent_.links().settings(), agent_.links().kept_pull());
    motion_->steer({point_of(change), point_of(change) / (part > 0 ? part : 1)}, false);
  }
  return motion_->own().move(0).way.head(agent_.dimension());
}

void Stages::play_move() {
  const Move& due = motion_->own().move(motion_->limits().own.delay_steps);
  motion_->pose.position += due.way;
  motion_->pose.heading += due.turn;
}

Vector Stages::step(Ticks now, const Sensed& sensed) {
  const bool is_measured = sensed.measured != nullptr;
  next_slot_ = 0;
  if (is_measured) take(sensed);
  agent_.estimator().bring_up_to(now, agent_.links());
  agent_.links().listen(now);
  select(now);

  const bool may_move = agent_.links().may_move(is_measured);
  Vector change = may_move && !has_body() ? law().value : Vector::Zero(agent_.dimension());
  if (has_body()) update_estimate(may_move);
  has_place_ = has_place_ || agent_.reached();
  if (motion_) change = move(change, may_move && !has_body(), now, sensed);

  if (is_measured) return change;
  if (has_body()) {
    play_move();
  } else {
    agent_.move_to(agent_.state() + change);
    if (has_position()) motion_->pose.position = point_of(agent_.state());
  }
  return change;
}

void Stages::take(const Sensed& sensed) {
  // A body's estimate starts from its first pose, and then goes its own way.
  if (!agent_.estimator().fits(*sensed.measured))
    throw std::invalid_argument("lento: the measured state must be finite and match the state");
  if (!has_body() || agent_.links().stepped_at() == never) agent_.move_to(*sensed.measured);
  if (motion_ && agent_.dimension() > 1) motion_->pose = {point_of(*sensed.measured), sensed.heading, sensed.age_steps};
}

void Stages::coast(Ticks now) {
  if (!has_position()) return;
  motion_->look(motion_->pose, now, false);
  play_move();
}

void Stages::replace_step(const Vector& from, const Vector& to) {
  if (has_position()) motion_->pose.position = point_of(to);
  if (has_body() && agent_.links().stepped_at() != never) return;
  agent_.move_to(from);  // So that its speed is that of the true step.
  agent_.move_to(to);
}

Message Stages::message() const {
  Message message = agent_.message();
  if (has_position()) message.position = state();
  if (!has_body()) return message;
  const Estimate own = agent_.estimator().own();
  message.body = {.claim = motion_->own().claim(),
                  .rate = point_of(own.rate),
                  .room = motion_->room(),
                  .turn = own.turn[0],
                  .turn_rate = own.turn[1]};
  return message;
}

Message Stages::wreck(Ticks now) const {
  Message message = this->message();
  message.header.sent_at = now;
  if (!message.body) message.body = {{motion_->pose.position, motion_->pose.position}};
  message.body->claim.max_speed = 0;
  message.body->is_down = true;
  return message;
}

}  // namespace lento::detail
