#include "agents/together/rear.hpp"

namespace lento {

void Rear::Greatest::hear(SenderId sender, double figure) {
  is_outdated_ = is_outdated_ || sender == held_.sender;
  if (figure > heard_.figure) heard_ = {sender, figure};
}

double Rear::Greatest::take(double lasting_steps) {
  ++age_steps_;
  if (is_outdated_ || age_steps_ > lasting_steps || heard_.figure >= held_.figure) {
    held_ = heard_;
    age_steps_ = 0;
  }
  heard_ = {};
  is_outdated_ = false;
  return held_.figure;
}

void Rear::hear(SenderId sender, const BodyPart& body, bool is_source) {
  const detail::RearReport& heard = body.rear;
  const bool counts = !body.is_down && heard.hops != detail::RearReport::unreached;
  fewest_hops_.hear(sender, counts && is_source ? -static_cast<double>(heard.hops) : -HUGE_VAL);
  behind_.hear(sender, counts && heard.hops > report_.hops ? static_cast<double>(heard.behind) : -HUGE_VAL);
  heard_start_ = std::max(heard_start_, heard.path_start);
  if (!counts || heard.hops <= report_.hops || heard.behind == 0) return;
  ++heard_after_;
  heard_after_at_ = body.claim.from;
}

// Those that catch up all go at the top speed, so one that sets off late never closes the gap.
bool Rear::would_lose_the_last(const MotionLimits& limits, const Point& here, const Point& velocity) const {
  constexpr double stretched_part = 0.7;  // Of the range. The rest is for the last one's holdups.
  const Point apart = here - heard_after_at_;
  return is_waiting() && limits.range > 0 && heard_after_ == 1 && apart.norm() > stretched_part * limits.range &&
         apart.dot(velocity) > 0;
}

void Rear::step(const MotionLimits& limits, const Agent& agent, Ticks now, double own_behind) {
  constexpr int passing_steps = 20;  // Longer than a rate takes to fade or to come back.
  const double lasting_steps = limits.steps_in(limits.blind_ticks);
  const double hops = std::min<double>(1 - fewest_hops_.take(lasting_steps), detail::RearReport::unreached);
  report_.hops = agent.leads() ? 0 : agent.reached() ? static_cast<std::uint16_t>(hops) : detail::RearReport::unreached;
  report_.behind = static_cast<float>(std::max(own_behind, behind_.take(lasting_steps)));
  // A start that has not come yet is the fault of a clock, and would halt the path until then.
  if (heard_start_ <= static_cast<double>(now + limits.blind_ticks))
    report_.path_start = std::max(report_.path_start, heard_start_);
  heard_start_ = -HUGE_VAL;
  heard_after_ = 0;
  const int whole_wait = passing_steps + static_cast<int>(lasting_steps);
  waiting_steps_ = report_.path_start > start_before_ ? whole_wait : std::max(waiting_steps_ - 1, 0);
  start_before_ = report_.path_start;
}

PathTicks Rear::follow(const WaitingPath& path, Ticks now) {
  const auto start = static_cast<double>(path.start);
  const bool goes_on = followed_at_ != never && followed_at_ >= path.start && now > followed_at_;
  const double elapsed = goes_on ? static_cast<double>(now - followed_at_) : 0;
  const double own_pace = std::clamp(2 * (1 - report_.behind / path.wait), 0.0, 1.0);
  if (goes_on && own_pace < 1 && followed_ticks_ < path.length)
    report_.path_start = std::max(report_.path_start, start) + (1 - own_pace) * elapsed;
  const double lost = std::max(report_.path_start - start, 0.0);
  const double ticks = std::max(static_cast<double>(now - path.start) - lost, 0.0);
  // Another leader may be the one that waits, so the pace is what the path has really made.
  const double pace = goes_on ? std::clamp((ticks - followed_ticks_) / elapsed, 0.0, 1.0) : own_pace;
  followed_at_ = now;
  followed_ticks_ = ticks;
  return {ticks, pace};
}

}  // namespace lento
