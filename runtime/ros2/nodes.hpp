#pragma once

#include <filesystem>
#include <functional>

#include "runtime/ros2/dds.hpp"
#include "runtime/ros2/fleet_plan.hpp"
#include <lento/runtime/log/summary.hpp>

namespace lento::ros2 {

struct NodeHooks {
  std::function<bool()> should_stop;
  Notify notify;
};

/// Drives one robot until told to stop, and leaves it standing however it ends.
void run_robot_node(const FleetPlan& fleet, AgentId agent, const NodeHooks& hooks);

/// Publishes the leader schedule, takes commands, and records into `folder`, for the scenario's duration or until
/// told to stop. Time 0 is when every robot has been heard, or five seconds after the first.
[[nodiscard]] Summary run_supervisor_node(const FleetPlan& fleet, const std::filesystem::path& folder,
                                          const NodeHooks& hooks);

}  // namespace lento::ros2
