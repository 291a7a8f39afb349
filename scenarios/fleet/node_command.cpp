#include <iostream>

#include <CLI/CLI.hpp>
#include <fmt/format.h>

#include "runtime/analysis/calibrate/calibrate.hpp"
#include "runtime/base/folder_claim.hpp"
#include "runtime/log/json_text.hpp"
#include "runtime/ros2/fleet/goal_sender.hpp"
#include "runtime/ros2/fleet/stop_topic.hpp"
#include "runtime/ros2/robot/calibration_node.hpp"
#include "runtime/ros2/robot/robot_node.hpp"
#include "runtime/ros2/supervisor/supervisor_node.hpp"
#include "runtime/scenario/checks.hpp"
#include "scenarios/fleet/node_command.hpp"
#include "scenarios/terminal/calibration_text.hpp"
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

ros2::FleetPlan read_fleet(const NodeArguments& arguments, const std::string& name_space) {
  ScenarioOptions options;
  for (const std::string& setting : arguments.settings) options.assignments.push_back({setting});
  Scenario scenario = read_scenario(arguments.scenario, options);
  if (!arguments.cmd_vel.empty() && scenario.network.find(arguments.agent))
    scenario.ros2.robots.try_emplace(arguments.agent, scenario.ros2.common).first->second.cmd_vel_topic =
        arguments.cmd_vel;
  return ros2::FleetPlan(arguments.calibrate ? ros2::for_calibration(scenario) : std::move(scenario), name_space);
}

NodeJob job_of_a_stop(const NodeArguments& arguments, const std::string& name_space) {
  const auto print = [](ros2::Level, const std::string& text) { print_note(text); };
  const auto names = [=] {
    try {
      return read_fleet(arguments, name_space).plan.network().names;
    } catch (const InputError&) {
      return std::vector<std::string>();  // The robots tell how many they are.
    }
  };
  return {std::nullopt, {ros2::prefix_for_stop(arguments.scenario, arguments.settings, name_space, print), names}};
}

}  // namespace

std::optional<ExitCode> parse_node_arguments(const std::string& program, std::span<const std::string> words,
                                             NodeArguments& arguments) {
  CLI::App parser("One Lento agent as a ROS 2 node that drives a robot, or the fleet's supervisor.", program);
  parser.set_version_flag("--version", program + " " LENTO_VERSION);
  parser.add_option("scenario", arguments.scenario, "The same file for every node");
  CLI::Option* agent = parser.add_option("--agent", arguments.agent, "The agent that this robot is");
  CLI::Option* supervise =
      parser.add_flag("--supervise", arguments.supervise, "Publish the leader schedule, take commands, and record");
  parser.add_flag("--stop", arguments.stop, "Make all robots stand, and wait until each has confirmed that");
  parser.add_flag("--start,--resume", arguments.start, "End a stop, and wait until each robot has confirmed that");
  parser.add_flag("--waive", arguments.waive, "Tell the robots that you have looked at what makes them stand");
  parser.add_option("--goto", arguments.goal, "Send the fleet there, and wait until all have arrived")
      ->type_name("X,Y[,TURN]");
  CLI::Option* calibrate =
      parser.add_flag("--calibrate", arguments.calibrate, "Drive that robot through steps, and print its body")
          ->needs(agent);
  parser.add_flag("--json", arguments.json, "Print the body as JSON")->needs(calibrate);
  parser.add_option("--cmd-vel", arguments.cmd_vel, "The topic to write commands to, in place of its cmd_vel_topic")
      ->needs(agent)
      ->type_name("TOPIC");
  parser.add_flag("--list-robots", arguments.list_robots, "Print the robots' names as JSON, and exit");
  parser.add_option("--out", arguments.out, "The supervisor's run folder; by default a new one under runs/")
      ->needs(supervise);
  parser.add_flag("--force", arguments.force, "Overwrite an earlier run in that folder")->needs(supervise);
  parser.add_option("--set", arguments.settings, "Change a scenario key")
      ->allow_extra_args(false)
      ->type_name("KEY=VALUE");
  parser.footer(
      fmt::format("Examples:\n  {0} fleet.yaml --agent r3 --ros-args -r /r3/cmd_vel:=/r3/mux/in\n"
                  "  {0} fleet.yaml --supervise --out runs/lab\n  {0} fleet.yaml --start\n"
                  "  {0} fleet.yaml --goto 2,1\n  {0} fleet.yaml --stop",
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
  const std::array jobs{!arguments.agent.empty(), arguments.supervise,     arguments.stop,       arguments.start,
                        arguments.waive,          !arguments.goal.empty(), arguments.list_robots};
  if (std::count(jobs.begin(), jobs.end(), true) != 1)
    throw InputError({}, "a node does one job",
                     "give one of --agent NAME, --supervise, --start, --goto, --stop and --waive");
  if (arguments.stop) return job_of_a_stop(arguments, name_space);
  ros2::FleetPlan fleet = read_fleet(arguments, name_space);
  if (!arguments.agent.empty()) {
    agent_of(fleet, arguments);
    fleet.require_own_topics();
  }
  if (!arguments.goal.empty()) static_cast<void>(ros2::Goal::from(arguments.goal, fleet.plan.dimension, {"--goto"}));
  ros2::FleetAddress address{fleet.shared_topic(""), [names = fleet.plan.network().names] { return names; }};
  return {std::move(fleet), std::move(address)};
}

void list_robots(const NodeJob& job) {
  std::vector<std::string> robots = job.fleet.value().plan.network().names;
  for (std::string& name : robots) name = json_text(name);
  std::cout << '[' << list_some(robots, robots.size()) << "]\n";
}

ExitCode run_node(const NodeJob& job, const NodeArguments& arguments, ros2::Transport& transport,
                  const ros2::Notify& notify, const std::function<void()>& on_start) {
  const auto run = [&](ros2::Node& node, ros2::Nanoseconds period) {
    on_start();
    ros2::spin(node, transport, period, {notify, interrupted, suspension_is_due, suspend});
  };
  constexpr std::chrono::seconds echo(4);  // ros2 launch passes Ctrl-C on again, and sends SIGTERM after five.
  defer_interrupts(echo);
  defer_suspension();
  if (arguments.stop || arguments.start || arguments.waive) {
    using enum ros2::Control;
    ros2::ControlSender sender(job.address, transport, arguments.stop ? stop : arguments.start ? start : waive, notify);
    run(sender, ros2::command_period);
    return done_or_interrupted();
  }
  if (!arguments.goal.empty()) {
    ros2::GoalSender sender(job.address, transport, arguments.goal, notify);
    run(sender, ros2::command_period);
    if (interrupted()) notify(ros2::Level::warning, "the fleet drives on; --stop makes it stand");
    return done_or_interrupted();
  }
  const ros2::FleetPlan& fleet = job.fleet.value();
  if (arguments.calibrate) {
    ros2::CalibrationNode node(fleet, agent_of(fleet, arguments), transport, notify);
    run(node, fleet.period_nanoseconds());
    if (!interrupted()) std::cout << calibration_text(calibrate(node.recording()), arguments.json);
    return done_or_interrupted();
  }
  for (const std::string& note : fleet.plan.scenario.notes) notify(ros2::Level::warning, note);
  if (!arguments.supervise) {
    ros2::RobotNode robot(fleet, agent_of(fleet, arguments), transport, notify);
    run(robot, fleet.period_nanoseconds());
    return ExitCode::done;
  }
  const OutFolder out(arguments.out, std::filesystem::path(arguments.scenario).stem().string());
  const FolderClaim claim(out.path(), arguments.force);
  ros2::SupervisorNode supervisor(fleet, out.path(), transport, notify);
  run(supervisor, fleet.period_nanoseconds());
  std::cout << summary_text(supervisor.finish(), fleet.plan.unit_of_time()) << "\nlogs: " << out.path().string()
            << '\n';
  return ExitCode::done;
}

}  // namespace lento
