#pragma once

#include "runtime/ros2/fleet/stop_latch.hpp"

namespace lento::ros2 {

/// What a node says of itself, to people on /diagnostics and to the commands on Lento's own topic `status`.
struct NodeStatus {
  enum class State : std::uint8_t { standing, driving, arrived, jammed, blocked, refusing };

  std::string robot{};  ///< Its name. Empty for the supervisor, which is `driving` once it has been started.
  State state = State::standing;
  std::string message{};
  std::string destination{};  ///< Where the input and the turn end. Equal texts are the same destination.
  Nanoseconds ticket = 0;     ///< Of the command that it confirms.
  Nanoseconds count = 0;      ///< Of its StopLatch.
  bool is_stopped = false;
  std::size_t robots = 0;  ///< In its fleet.
  bool is_supervised = false;
  Nanoseconds patience = 0;  ///< In the answer to a goal: how long the way there may take.

  bool operator==(const NodeStatus&) const = default;
};

[[nodiscard]] Topic status_topic(Transport& transport, const std::string& name, Direction direction);
[[nodiscard]] Diagnostic diagnostic_of(const NodeStatus& status, Nanoseconds stamp);
/// Nothing if it is no node's.
[[nodiscard]] std::optional<NodeStatus> status_in(const Diagnostic& diagnostic);

/// Publishes a node's status once a second, and at each change.
class StatusWriter {
 public:
  /// `fleet` and `transport` must outlive it.
  StatusWriter(const FleetPlan& fleet, Transport& transport);

  /// Once a cycle. It adds what the latch and the fleet tell.
  void tell(NodeStatus status, const StopLatch& latch);
  void await_delivery() { statuses_.await_delivery(); }

 private:
  const FleetPlan& fleet_;
  Transport& transport_;
  Topic statuses_;
  Topic diagnostics_;
  NodeStatus told_;
  Nanoseconds told_at_ = 0;
  std::size_t listeners_ = 0;
};

/// For NodeStatus::destination.
[[nodiscard]] std::string destination_of(const PlannedPhase& phase);

}  // namespace lento::ros2

template <>
struct lento::Choices<lento::ros2::NodeStatus::State> {
  static constexpr std::array names{"standing", "driving", "arrived", "jammed", "blocked", "refusing"};
};
