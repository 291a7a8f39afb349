#include <algorithm>
#include <iostream>

#include <CLI/CLI.hpp>

#include "runtime/ros2/nodes.hpp"
#include "runtime/scenario/checks.hpp"
#include "scenarios/terminal/terminal.hpp"
#include <lento/runtime/analysis/wording.hpp>
#include <lento/runtime/log/output.hpp>
#include <lento/runtime/scenario/read_scenario.hpp>

namespace lento {
namespace {

struct NodeArguments {
  std::filesystem::path scenario;
  std::string agent;
  bool supervise = false;
  std::filesystem::path out;
  bool force = false;
  std::vector<std::string> settings;
};

ExitCode run_node(NodeArguments arguments) {
  if (arguments.agent.empty() != arguments.supervise)
    throw InputError({}, "a node is either a robot or the supervisor", "give --agent NAME or --supervise");
  ScenarioOptions options;
  for (const std::string& setting : arguments.settings) options.assignments.push_back({setting});
  const ros2::FleetPlan fleet(read_scenario(arguments.scenario, options));
  for (const std::string& note : fleet.plan.scenario.notes) print_note(note);
  defer_interrupts();
  if (!arguments.supervise) {
    const Places nowhere;
    ros2::run_robot_node(fleet, Checks(fleet.plan, nowhere).agent("--agent", arguments.agent),
                         {interrupted, print_note});
    return done_or_interrupted();
  }
  if (arguments.out.empty()) arguments.out = fresh_run_folder(arguments.scenario.stem().string());
  require_free_folder(arguments.out, arguments.force);
  const Summary summary = ros2::run_supervisor_node(fleet, arguments.out, {interrupted, print_note});
  std::cout << summary_text(summary, fleet.plan.rules.dynamics) << "\nlogs: " << arguments.out.string() << '\n';
  return done_or_interrupted();
}

ExitCode dispatch_node(int count, char** words) {
  CLI::App program(
      "One Lento agent as a ROS 2 node that drives a robot, or the fleet's supervisor. It avoids no collisions.",
      "lento-ros2");
  NodeArguments arguments;
  program.set_version_flag("--version", "lento-ros2 " LENTO_VERSION);
  program.add_option("scenario", arguments.scenario, "The same file for every node")->required();
  program.add_option("--agent", arguments.agent, "The agent that this robot is");
  CLI::Option* supervise =
      program.add_flag("--supervise", arguments.supervise, "Publish the leader schedule, take commands, and record");
  program.add_option("--out", arguments.out, "The supervisor's run folder; by default a new one under runs/")
      ->needs(supervise);
  program.add_flag("--force", arguments.force, "Overwrite an earlier run in that folder")->needs(supervise);
  program.add_option("--set", arguments.settings, "Change a scenario key")
      ->allow_extra_args(false)
      ->type_name("KEY=VALUE");
  program.footer("Examples:\n  lento-ros2 fleet.yaml --agent r3\n  lento-ros2 fleet.yaml --supervise --out runs/lab");
  // A launch file appends --ros-args, which is for rclcpp.
  count = static_cast<int>(std::find(words, words + count, std::string_view("--ros-args")) - words);
  try {
    program.parse(count, words);
  } catch (const CLI::ParseError& error) {
    return program.exit(error) == 0 ? ExitCode::done : ExitCode::bad_input;
  }
  return run_node(arguments);
}

}  // namespace
}  // namespace lento

int main(int count, char** words) {
  return lento::guarded_main([&] { return lento::dispatch_node(count, words); });
}
