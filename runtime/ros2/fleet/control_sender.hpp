#pragma once

#include "runtime/ros2/fleet/stop_latch.hpp"
#include "runtime/ros2/transport/node.hpp"

namespace lento::ros2 {

/// Sends one word to all the nodes that it finds, and ends. Throws RunError if it finds none.
class ControlSender final : public Node {
 public:
  static constexpr Nanoseconds period = one_second / 50;

  ControlSender(const std::string& topic, Transport& transport, Control control, Notify notify);

  bool cycle(std::int64_t tick) override;

 private:
  Control control_;
  Notify notify_;
  Topic controls_;
  std::size_t reached_ = 0;
};

}  // namespace lento::ros2
