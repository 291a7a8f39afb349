#include <fmt/format.h>

#include "runtime/ros2/robot/fleet_clock.hpp"

namespace lento::ros2 {

FleetClock::FleetClock(Transport& transport, Nanoseconds harmless, Nanoseconds quiet, Notify notify)
    : transport_(transport),
      harmless_(harmless),
      quiet_(quiet),
      notify_(std::move(notify)),
      started_at_(transport.steady()),
      own_ahead_(transport.clock() - started_at_) {}

void FleetClock::update() {
  constexpr Nanoseconds discovery = one_second;
  const Nanoseconds steady = transport_.steady();
  const Nanoseconds own_ahead = transport_.clock() - steady;
  if (ahead_ && std::abs(own_ahead - own_ahead_) > harmless_)
    notify_(Level::warning, fmt::format("this machine's clock was set by {:+.2f} s; the fleet's time goes on as it was",
                                        seconds_of(own_ahead - own_ahead_)));
  own_ahead_ = own_ahead;
  if (!ahead_ && steady - started_at_ >= discovery) ahead_ = own_ahead;
}

void FleetClock::take_time_of(const std::string& robot, Nanoseconds ahead) {
  ahead_ = ahead;
  lead_.reset();
  const Nanoseconds skew = ahead - own_ahead_;
  if (std::abs(skew) <= harmless_) return;
  notify_(
      Level::warning,
      fmt::format("the clock of {} is {:.2f} s {} this machine's, and the fleet keeps to it; synchronize the clocks",
                  in_quotes(robot), seconds_of(std::abs(skew)), skew > 0 ? "ahead of" : "behind"));
}

void FleetClock::hear(const std::string& robot, Nanoseconds sent_at) {
  constexpr Nanoseconds close_enough = one_second / 20;
  // A simulator's clock reaches the nodes unevenly, and following each passing lead would speed the time up.
  constexpr Nanoseconds lasting = one_second / 4;
  const Nanoseconds steady = transport_.steady();
  const Nanoseconds ahead = sent_at - steady;
  if (!ahead_) {
    const bool is_just_delay = ahead <= own_ahead_ && own_ahead_ - ahead <= harmless_;
    return take_time_of(robot, is_just_delay ? own_ahead_ : ahead);
  }
  const Nanoseconds lead = ahead - *ahead_;
  if (lead_ && (steady - lead_->heard_at > lasting + quiet_ || (lead_->robot == robot && lead <= close_enough)))
    lead_.reset();
  if (!lead_ && lead > close_enough) lead_ = {robot, lead, steady, steady};
  if (!lead_ || lead_->robot != robot) return;
  lead_->least = std::min(lead_->least, lead);
  lead_->heard_at = steady;
  if (steady - lead_->since >= lasting) take_time_of(robot, *ahead_ + lead_->least);
}

std::optional<Nanoseconds> FleetClock::time_at(Nanoseconds steady) const {
  return ahead_ ? std::optional(steady + *ahead_) : std::nullopt;
}

}  // namespace lento::ros2
