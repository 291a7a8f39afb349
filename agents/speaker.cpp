#include "agents/speaker.hpp"

namespace lento::detail {
namespace {

/// Of news. A radio that loses a fifth of all messages then loses under a hundredth of it.
constexpr Ticks repeats = 2;

}  // namespace

bool Speaker::has_new_status(const Message& message) const {
  const Header& now = message.header;
  const Header& said = said_.header;
  return has_new_status_ || now.epoch != said.epoch || now.value() != said.value() ||
         now.contact.reach != said.contact.reach || now.support.reach != said.support.reach ||
         (message.body && message.body->rear.hops != said_.body.value().rear.hops);
}

// Listeners move each part on by its rate, as in Estimator::bring_up_to.
bool Speaker::is_unexpected(const BodyPart& body, double steps) const {
  const BodyPart& said = said_.body.value();
  const Point way_left = said.way_left.isZero(0) ? said.way_left : Point(said.way_left - steps * said.rate);
  const double turn_left = said.turn_left == 0 ? 0 : said.turn_left - steps * said.turn_rate;
  const double error = std::max({(body.way_left - way_left).norm(), std::abs(body.turn_left - turn_left),
                                 std::abs(body.turn - said.turn - steps * said.turn_rate)});
  // A lane is told from where the body is, and so is new in every step.
  return error > sending_.within || body.request.is_made() || said.request.is_made() || body.room != said.room ||
         body.rear.path_start != said.rear.path_start;
}

bool Speaker::is_unexpected(const Message& message, Tracker& tracker, double steps) const {
  if ((message.state - tracker.reckoned_state(said_, steps)).norm() > sending_.within) return true;
  if (message.body && is_unexpected(*message.body, steps)) return true;
  const Motion* motion = tracker.motion();
  if (motion == nullptr || motion->limits().spacing == 0) return false;
  const double velocity_change = (motion->own().move(0).way - said_claim_.velocity).norm();
  return velocity_change * motion->limits().steps_in(sending_.every) > sending_.within;
}

// Others keep clear of all that an old claim can have grown into, which would hold them up.
double Speaker::tolerable_growth(const Scene& scene, Ticks now) {
  constexpr Ticks wary_heartbeats = 30;
  constexpr double wary_part = 1.0 / 3;  // A formation that travels then speaks twice as often.
  const double spacing = scene.limits.spacing;
  double least_squared = HUGE_VAL;
  double braking_squared = HUGE_VAL;
  for (const Neighbor& neighbor : scene.neighbors) {
    if (neighbor.claim.max_speed == 0) continue;
    const Point there = neighbor.claim.from + (neighbor.is_still ? 0 : neighbor.age_steps) * neighbor.claim.velocity;
    const double squared = scene.limits.squeezed(there - scene.own.ahead()).squaredNorm();
    least_squared = std::min(least_squared, squared);
    if (now - neighbor.heard_at <= repeats * step_ticks_ && neighbor.is_braking())
      braking_squared = std::min(braking_squared, squared);
    // A neighbor speaks before its claim takes half of the room between the two, so its word was lost or is late.
    const double overdue_within = spacing + 2 * neighbor.growth;
    if (!neighbor.is_still && squared < overdue_within * overdue_within)
      is_wary_until_ = now + wary_heartbeats * sending_.every;
  }
  const double gap = std::sqrt(least_squared);
  // One close by that brakes may do so because it has missed this agent's last messages.
  if (std::sqrt(braking_squared) < 2 * gap) return 0;
  return std::min(gap / 4, (gap - spacing) / 2) * (now <= is_wary_until_ ? wary_part : 1);
}

// How far the last body is behind flows toward the leaders, and so over the links that are dropped.
bool Speaker::has_rear_moved(const Message& message, const Motion* motion) const {
  if (!message.body) return false;
  const double enough = std::max(motion->limits().spacing, motion->limits().distance_in(sending_.every) / 2);
  return std::abs(message.body->rear.behind - told_all_behind_) > enough;
}

Recipients Speaker::recipients_of(const Message& message, Tracker& tracker) {
  const Ticks now = message.header.sent_at;
  const Ticks jitter = step_ticks_ / 2;
  const Motion* motion = tracker.motion();
  const bool keeps_clear = motion != nullptr && motion->limits().spacing > 0;
  // One that has just started speaks in every step, so those that start together soon know one another.
  const bool is_new = said_.header.sent_at == never || (keeps_clear && motion->is_unsure());
  const Ticks quiet_for = is_new ? 0 : now - said_.header.sent_at;
  const double steps = static_cast<double>(quiet_for) / static_cast<double>(step_ticks_);
  if (is_new || has_new_status(message)) {
    tells_all_until_ = now + repeats * step_ticks_ + jitter;
  } else if (is_unexpected(message, tracker, steps)) {
    tells_until_ = now + repeats * step_ticks_ + jitter;
  }
  has_new_status_ = false;

  const bool is_outgrown = keeps_clear && growth_of(said_claim_, steps) > tolerable_growth(motion->scene(), now);
  const bool has_news = now <= tells_until_ || quiet_for == 0 || is_outgrown;
  // The heartbeat goes along with news if the next news, at this pace, would come too late for it.
  const Ticks next_chance = now + (has_news ? quiet_for : step_ticks_);
  const bool is_for_all = now <= tells_all_until_ || now == told_all_at_ ||
                          next_chance - told_all_at_ > sending_.every + jitter || has_rear_moved(message, motion);
  if (!is_for_all && !has_news) return Recipients::none;

  said_ = message;
  if (keeps_clear) said_claim_ = motion->own().claim();
  if (!is_for_all) return Recipients::interested;
  told_all_at_ = now;
  told_all_behind_ = message.body ? message.body->rear.behind : 0;
  return Recipients::all;
}

}  // namespace lento::detail
