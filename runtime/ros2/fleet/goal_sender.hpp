#pragma once

#include "runtime/ros2/fleet/control_sender.hpp"

namespace lento::ros2 {

/// A goal as `--goto` takes it, and as it goes to the supervisor.
struct Goal {
  Value input;
  std::optional<double> turn{};  ///< In degrees.

  /// From "X,Y[,Z][,TURN]". Throws InputError.
  [[nodiscard]] static Goal from(std::string_view text, Eigen::Index axes, const Place& place);
};

/// On the topic `command`, it stands before a ticket and a goal.
inline constexpr std::string_view goto_word = "goto ";

/// Sends the fleet to a goal, and ends once all are there. Throws RunError, which says who is not, and why.
class GoalSender final : public Node {
 public:
  /// `transport` must outlive it.
  GoalSender(const FleetAddress& address, Transport& transport, std::string goal, Notify notify);

  bool cycle(std::int64_t tick) override;

 private:
  void ask(Nanoseconds elapsed);
  [[nodiscard]] bool watch(const NodeStatus& answer, Nanoseconds elapsed);

  std::string goal_;
  Notify notify_;
  RollCall roll_;
  Topic commands_;
  Nanoseconds answered_at_ = 0;
  Nanoseconds hopeful_at_ = 0;  ///< When a robot was last on its way.
};

}  // namespace lento::ros2
