#include <fmt/format.h>

#include "runtime/ros2/fleet/control_sender.hpp"
#include <lento/runtime/log/output.hpp>

namespace lento::ros2 {

ControlSender::ControlSender(const std::string& topic, Transport& transport, Control control, Notify notify)
    : control_(control),
      notify_(std::move(notify)),
      controls_(text_topic(transport, topic, Direction::write, Delivery::queued)) {}

bool ControlSender::cycle(std::int64_t tick) {
  constexpr Nanoseconds discovery = 2 * one_second;
  constexpr Nanoseconds patience = 5 * one_second;
  const std::size_t matched = controls_.matched();
  reached_ = std::max(reached_, matched);
  const bool is_last = tick * period >= (reached_ > 0 ? discovery : patience);
  // A stop goes to each node as soon as it is found. A resume goes once, so as not to undo somebody else's stop.
  if (matched > 0 && (is_last || control_ == Control::stop)) controls_.write(std::string(word_for(control_)));
  if (!is_last) return true;
  if (reached_ == 0)
    throw RunError(fmt::format("no node listens to {}; check ROS_DOMAIN_ID and the network", controls_.name()));
  controls_.await_delivery();
  notify_(Level::info, fmt::format("sent {} to {} nodes", word_for(control_), reached_));
  return false;
}

}  // namespace lento::ros2
