#include <fmt/format.h>

#include "runtime/ros2/fleet/control_sender.hpp"
#include <lento/runtime/log/output.hpp>

namespace lento::ros2 {

ControlSender::ControlSender(const FleetAddress& address, Transport& transport, Control control, Notify notify)
    : control_(control),
      notify_(std::move(notify)),
      roll_(address, transport),
      controls_(text_topic(transport, address.prefix + "control", Direction::write, Delivery::queued)) {
  if (control != Control::start) number_ = roll_.ticket();
}

bool ControlSender::lacks_supervisor() const {
  const bool needs_one = !roll_.robots().empty() && roll_.robots().begin()->second.is_supervised;
  return control_ == Control::start && needs_one && !roll_.supervisor();
}

bool ControlSender::has_listened(Nanoseconds elapsed) {
  constexpr Nanoseconds discovery = 3 * one_second;
  if (!roll_.robots().empty()) first_heard_at_ = first_heard_at_.value_or(elapsed);
  return first_heard_at_ &&
         (elapsed - *first_heard_at_ >= discovery || roll_.holds_for_all([](const NodeStatus&) { return true; }));
}

Nanoseconds ControlSender::highest_count() const {
  Nanoseconds count = roll_.supervisor() ? roll_.supervisor()->count : 0;
  for (const auto& [name, status] : roll_.robots()) count = std::max(count, status.count);
  return count;
}

bool ControlSender::confirms(const NodeStatus& status) const {
  if (control_ != Control::start) return status.ticket == number_ && (status.is_stopped || control_ == Control::waive);
  return number_ && !status.is_stopped && status.count >= number_;
}

bool ControlSender::cycle(std::int64_t tick) {
  constexpr Nanoseconds patience = 10 * one_second;
  const Nanoseconds elapsed = tick * command_period;
  const auto confirms_it = [&](const NodeStatus& status) { return confirms(status); };
  roll_.listen();
  // A start ends only the stop that it has found, so its repeats cannot undo somebody else's.
  if (!number_ && has_listened(elapsed) && !lacks_supervisor()) number_ = highest_count();
  if (number_) controls_.write(fmt::format("{} {}", word_for(control_), *number_));

  const std::optional<NodeStatus>& supervisor = roll_.supervisor();
  const bool awaits_supervisor = lacks_supervisor() || (control_ == Control::start && supervisor &&
                                                        supervisor->state != NodeStatus::State::driving);
  // A waiver is for going on without a robot, so it cannot wait for that one.
  const bool is_confirmed =
      control_ == Control::waive
          ? has_listened(elapsed) &&
                std::ranges::all_of(roll_.robots(), [&](const auto& robot) { return confirms(robot.second); })
          : roll_.holds_for_all(confirms_it);
  if (is_confirmed && !awaits_supervisor) {
    notify_(Level::info, fmt::format("{} is confirmed by {} robot{}", word_for(control_), roll_.robots().size(),
                                     roll_.robots().size() == 1 ? "" : "s"));
    return false;
  }
  if (elapsed < patience) return true;
  if (lacks_supervisor())
    throw RunError("no supervisor is heard, so the fleet is not started; run one with --supervise");
  throw RunError(fmt::format("{} is not confirmed by {}; {}check that the nodes run, ROS_DOMAIN_ID and the network",
                             word_for(control_), is_confirmed ? "the supervisor" : roll_.exceptions_to(confirms_it),
                             control_ == Control::stop ? "they may still be driving; " : ""));
}

}  // namespace lento::ros2
