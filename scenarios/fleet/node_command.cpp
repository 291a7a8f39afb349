#include <iostream>

#include <CLI/CLI.hpp>
#include <fmt/format.h>

#include "runtime/base/folder_claim.hpp"
#include "runtime/log/json_text.hpp"
#include "runtime/ros2/fleet/control_sender.hpp"
#include "runtime/ros2/fleet/stop_topic.hpp"
#include "runtime/ros2/robot/robot_node.hpp"
#include "runtime/ros2/supervisor/supervisor_node.hpp"
#include "runtime/scenario/checks.hpp"
#include "scenarios/fleet/node_command.hpp"
#include "scenarios/terminal/out_folder.hpp"
#include <lento/runtime/analysis/wording.hpp>
#include <lento/runtime/log/output.hpp>
#include <lento/runtime/scenario/read_scenario.hpp>

namespace lento {
namespace {

AgentId agent_of(const ros2::FleetPlan& fleet, const NodeArguments& arguments) {
  const Places nowhere;
  return Checks(fleet.plan, nowhere).agent("--agent", arguments.agent);
}

}  // namespace

std::optional<ExitCode> parse_node_arguments(const std::string& program, std::span<const std::string> words,
                                             NodeArguments& arguments) {
  CLI::App parser("One Lento agent as a ROS 2 node that drives a robot, or the fleet's supervisor.", program);
  parser.set_version_flag("--version", program + " " LENTO_VERSION);
  parser.add_option("scenario", arguments.scenario, "The same file for every node");
  parser.add_option("--agent", arguments.agent, "The agent that this robot is");
  CLI::Option* supervise =
      parser.add_flag("--supervise", arguments.supervise, "Publish the leader schedule, take commands, and record");
  parser.add_flag("--stop", arguments.stop, "Make all robots stand, and exit");
  parser.add_flag("--start", arguments.start, "End a stop, and exit");
  parser.add_flag("--resume", arguments.resume, "End a stop, or else waive the guards that ask for it, and exit");
  parser.add_flag("--list-robots", arguments.list_robots, "Print the robots' names as JSON, and exit");
  parser.add_option("--out", arguments.out, "The supervisor's run folder; by default a new one under runs/")
      ->needs(supervise);
  parser.add_flag("--force", arguments.force, "Overwrite an earlier run in that folder")->needs(supervise);
  parser.add_option("--set", arguments.settings, "Change a scenario key")
      ->allow_extra_args(false)
      ->type_name("KEY=VALUE");
  parser.footer(
      fmt::format("Examples:\n  {0} fleet.yaml --agent r3 --ros-args -r /r3/cmd_vel:=/r3/mux/in\n"
                  "  {0} fleet.yaml --supervise --out runs/lab\n  {0} fleet.yaml --stop",
                  program));
  try {
    parser.parse(std::vector<std::string>(words.rbegin(), words.rend()));
  } catch (const CLI::ParseError& error) {
    return parser.exit(error) == 0 ? ExitCode::done : ExitCode::bad_input;
  }
  return std::nullopt;
}

NodeJob read_job(const NodeArguments& arguments, const std::string& name_space) {
  if (arguments.scenario.empty() && !arguments.stop)
    throw InputError({}, "a scenario is required", "give its file, as in fleet.yaml --agent r1");
  const std::array jobs{!arguments.agent.empty(), arguments.supervise, arguments.stop,
                        arguments.resume || arguments.start, arguments.list_robots};
  if (std::count(jobs.begin(), jobs.end(), true) != 1)
    throw InputError({}, "a node does one job", "give one of --agent NAME, --supervise, --stop and --resume");
  if (arguments.stop) {
    const auto print = [](ros2::Level, const std::string& text) { print_note(text); };
    return {std::nullopt, ros2::stop_topic(arguments.scenario, arguments.settings, name_space, print)};
  }
  ScenarioOptions options;
  for (const std::string& setting : arguments.settings) options.assignments.push_back({setting});
  ros2::FleetPlan fleet(read_scenario(arguments.scenario, options), name_space);
  if (!arguments.agent.empty()) {
    agent_of(fleet, arguments);
    fleet.require_own_topics();
  }
  std::string control_topic = fleet.shared_topic("control");
  return {std::move(fleet), std::move(control_topic)};
}

void list_robots(const NodeJob& job) {
  std::vector<std::string> robots = job.fleet.value().plan.network().names;
  for (std::string& name : robots) name = json_text(name);
  std::cout << '[' << list_some(robots, robots.size()) << "]\n";
}

void run_node(const NodeJob& job, const NodeArguments& arguments, ros2::Transport& transport,
              const ros2::Notify& notify, const std::function<void()>& on_start) {
  const auto run = [&](ros2::Node& node, ros2::Nanoseconds period) {
    on_start();
    ros2::spin(node, transport, period, {notify, interrupted, suspension_is_due, suspend});
  };
  defer_interrupts();
  defer_suspension();
  if (arguments.stop || arguments.start || arguments.resume) {
    using enum ros2::Control;
    ros2::ControlSender sender(job.control_topic, transport,
                               arguments.stop    ? stop
                               : arguments.start ? start
                                                 : resume,
                               notify);
    return run(sender, ros2::ControlSender::period);
  }
  const ros2::FleetPlan& fleet = job.fleet.value();
  for (const std::string& note : fleet.plan.scenario.notes) notify(ros2::Level::warning, note);
  if (!arguments.supervise) {
    ros2::RobotNode robot(fleet, agent_of(fleet, arguments), transport, notify);
    return run(robot, fleet.period_nanoseconds());
  }
  const OutFolder out(arguments.out, std::filesystem::path(arguments.scenario).stem().string());
  const FolderClaim claim(out.path(), arguments.force);
  ros2::SupervisorNode supervisor(fleet, out.path(), transport, notify);
  run(supervisor, fleet.period_nanoseconds());
  std::cout << summary_text(supervisor.finish(), fleet.plan.unit_of_time()) << "\nlogs: " << out.path().string()
            << '\n';
}

}  // namespace lento
