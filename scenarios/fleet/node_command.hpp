#pragma once

#include <span>

#include "runtime/ros2/fleet/roll_call.hpp"
#include "runtime/ros2/transport/topic.hpp"
#include "scenarios/terminal/terminal.hpp"

/// What `lento-ros2` and `lento-node` share: all but the transport.
namespace lento {

struct NodeArguments {
  std::string scenario;
  std::string agent;
  bool supervise = false;
  bool stop = false;
  bool start = false;
  bool waive = false;
  std::string goal;
  bool calibrate = false;
  bool json = false;
  std::string cmd_vel;
  bool list_robots = false;
  std::string out;
  bool force = false;
  std::vector<std::string> settings;
};

/// `words` are without the program's name and ROS 2's part. Returns an exit code if there is nothing to run.
[[nodiscard]] std::optional<ExitCode> parse_node_arguments(const std::string& program,
                                                           std::span<const std::string> words,
                                                           NodeArguments& arguments);

/// All that a node reads before it joins the network.
struct NodeJob {
  std::optional<ros2::FleetPlan> fleet;  ///< A stop needs none.
  ros2::FleetAddress address;
};

/// Checks the arguments, and reads the scenario. Throws InputError.
[[nodiscard]] NodeJob read_job(const NodeArguments& arguments, const std::string& name_space = "/");

/// Prints their names as JSON.
void list_robots(const NodeJob& job);

/// Until its work is done or a signal ends it. `on_start` is called once the node has opened its topics.
/// A signal is how a robot's node and the supervisor end, but any other job is then not done.
[[nodiscard]] ExitCode run_node(
    const NodeJob& job, const NodeArguments& arguments, ros2::Transport& transport, const ros2::Notify& notify,
    const std::function<void()>& on_start = [] {});

}  // namespace lento
