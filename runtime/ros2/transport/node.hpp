#pragma once

#include "runtime/ros2/transport/topic.hpp"

namespace lento::ros2 {

class Node {
 public:
  virtual ~Node() = default;

  /// Once a period, with the number of periods that have passed. Returns false when its work is done.
  virtual bool cycle(std::int64_t tick) = 0;
  /// About once a second.
  virtual void check_health() {}
  /// No cycle will come for a while, so no command may stay in force.
  virtual void halt() {}
};

struct NodeHooks {
  Notify notify;
  std::function<bool()> should_end;
  std::function<bool()> should_suspend;
  std::function<void()> suspend;  ///< Returns when the process goes on.
};

/// Runs the node on absolute deadlines until it is done or should end, and halts it however that happens.
void spin(Node& node, Transport& transport, Nanoseconds period, const NodeHooks& hooks);

}  // namespace lento::ros2
