#pragma once

#include "runtime/ros2/fleet/status.hpp"

namespace lento::ros2 {

/// How a command reaches a fleet, whose scenario it need not be able to read.
struct FleetAddress {
  std::string prefix;  ///< Of Lento's own topics, in full.
  /// The robots' names, or none if they cannot be had. It may take long, and so is called late.
  std::function<std::vector<std::string>()> names;
};

/// The newest status that a command has from each node.
class RollCall {
 public:
  using Test = std::function<bool(const NodeStatus&)>;

  /// `transport` must outlive it.
  RollCall(FleetAddress address, Transport& transport);

  void listen();

  /// A number that no other command has.
  [[nodiscard]] Nanoseconds ticket() const { return ticket_; }
  [[nodiscard]] const std::map<std::string, NodeStatus>& robots() const { return robots_; }
  [[nodiscard]] const std::optional<NodeStatus>& supervisor() const { return supervisor_; }
  /// The supervisor's answer to a goal with this ticket.
  [[nodiscard]] const std::optional<NodeStatus>& answer() const { return answer_; }

  /// Whether the test holds for every robot of the fleet.
  [[nodiscard]] bool holds_for_all(const Test& test);
  /// Those for which it does not, with what each says.
  [[nodiscard]] std::string exceptions_to(const Test& test);

  /// Drops the statuses that are older than `age`.
  void forget_silent(Nanoseconds age);

 private:
  [[nodiscard]] const std::vector<std::string>& names();
  [[nodiscard]] std::size_t fleet_size() const;

  FleetAddress address_;
  Transport& transport_;
  Topic statuses_;
  Nanoseconds ticket_;
  std::optional<std::vector<std::string>> names_;
  std::map<std::string, NodeStatus> robots_;
  std::map<std::string, Nanoseconds> heard_at_;
  std::optional<NodeStatus> supervisor_;
  std::optional<NodeStatus> answer_;
};

}  // namespace lento::ros2
