#pragma once

#include "runtime/ros2/fleet/roll_call.hpp"
#include "runtime/ros2/transport/node.hpp"

namespace lento::ros2 {

inline constexpr Nanoseconds command_period = one_second / 20;

/// Repeats a word until the nodes have confirmed it, and ends. Throws RunError, which names those that have not.
class ControlSender final : public Node {
 public:
  /// `transport` must outlive it.
  ControlSender(const FleetAddress& address, Transport& transport, Control control, Notify notify);

  bool cycle(std::int64_t tick) override;

 private:
  /// Whether all are heard, or those that can be.
  [[nodiscard]] bool has_listened(Nanoseconds elapsed);
  [[nodiscard]] bool lacks_supervisor() const;
  [[nodiscard]] Nanoseconds highest_count() const;
  [[nodiscard]] bool confirms(const NodeStatus& status) const;

  Control control_;
  Notify notify_;
  RollCall roll_;
  Topic controls_;
  std::optional<Nanoseconds> number_;  ///< See Word. Nothing is sent until it is known.
  std::optional<Nanoseconds> first_heard_at_;
};

}  // namespace lento::ros2
