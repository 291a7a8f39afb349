#include "agents/controller/senders.hpp"

namespace lento::detail {
namespace {

constexpr double nanoseconds_in_second = 1e9;

float period_of(const MotionLimits& limits) {
  return static_cast<float>(static_cast<double>(limits.step_ticks) / nanoseconds_in_second);
}

}  // namespace

void Senders::sign(Message& message, const MotionLimits& limits) {
  if (!message.body) return;
  message.body->period = period_of(limits);
  message.body->spacing = static_cast<float>(limits.spacing);
}

void Senders::restate(SenderId sender, Message& message, const MotionLimits& limits) {
  if (!message.body || message.body->period == 0) return;
  BodyPart& body = *message.body;
  if (body.spacing != static_cast<float>(limits.spacing)) {
    other_spacing_ = {Warning::Kind::other_spacing, sender, body.spacing};
    body.claim.radius += std::max(body.spacing - limits.spacing, 0.0);
  }
  if (body.period == period_of(limits)) return;
  other_period_ = {Warning::Kind::other_period, sender, body.period};
  const double its_steps = static_cast<double>(period_of(limits)) / body.period;  // In one of this agent's.
  body.claim.velocity *= its_steps;
  body.claim.max_speed *= its_steps;
  body.claim.max_acceleration *= its_steps * its_steps;
  body.rate *= its_steps;
  body.turn_rate *= its_steps;
}

void Senders::note_time(SenderId sender, Ticks sent_at) {
  if (sent_at == never) return;
  if (!earliest_ || sent_at < earliest_->sent_at) earliest_ = {sender, sent_at};
  if (!latest_ || sent_at > latest_->sent_at) latest_ = {sender, sent_at};
}

void Senders::warn(Ticks now, const MotionLimits& limits, Warnings& warnings) {
  const auto warn_of_clock = [&](const Stamp& stamp) {
    warnings.note(
        {Warning::Kind::clock, stamp.sender, static_cast<double>(now - stamp.sent_at) / nanoseconds_in_second}, now);
  };
  // A message may have come at any time since the last step.
  if (earliest_ && stepped_at_ != never && stepped_at_ - earliest_->sent_at > limits.blind_ticks)
    warn_of_clock(*earliest_);
  if (latest_ && latest_->sent_at - now > limits.blind_ticks) warn_of_clock(*latest_);
  if (other_period_) warnings.note(*other_period_, now);
  if (other_spacing_) warnings.note(*other_spacing_, now);
  *this = {};
  stepped_at_ = now;
}

}  // namespace lento::detail
