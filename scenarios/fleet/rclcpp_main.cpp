#include <fmt/format.h>
#include <rclcpp/utilities.hpp>

#include "runtime/base/hurry.hpp"
#include "runtime/base/resources.hpp"
#include "runtime/ros2/transport/background.hpp"
#include "runtime/ros2/transport/rclcpp/rclcpp_transport.hpp"
#include "scenarios/fleet/node_command.hpp"
#include <lento/runtime/log/output.hpp>

namespace lento {
namespace {

/// Each option of a robot's node and of the supervisor is also a parameter, which overrules it.
void declare_parameters(rclcpp::Node& node, NodeArguments& arguments) {
  const auto fixed = rcl_interfaces::msg::ParameterDescriptor().set__read_only(true);
  try {
    arguments.scenario = node.declare_parameter("scenario", arguments.scenario, fixed);
    arguments.supervise = node.declare_parameter("supervise", arguments.supervise, fixed);
    arguments.out = node.declare_parameter("out", arguments.out, fixed);
    arguments.force = node.declare_parameter("force", arguments.force, fixed);
    arguments.settings = node.declare_parameter("set", arguments.settings, fixed);
    arguments.agent = node.declare_parameter("agent", arguments.agent, fixed);
    arguments.cmd_vel = node.declare_parameter("cmd_vel", arguments.cmd_vel, fixed);
  } catch (const rclcpp::exceptions::InvalidParameterTypeException& error) {
    throw InputError({"--ros-args"}, error.what(), R"(put text in quotes, as in -p 'agent:="7"')");
  }
}

rclcpp::Node::SharedPtr make_node(const NodeArguments& arguments) {
  std::string name = arguments.agent.empty() ? "lento" : "lento_" + ros2::topic_token(arguments.agent);
  if (arguments.supervise) name = "lento_supervisor";
  try {
    return std::make_shared<rclcpp::Node>(name);
  } catch (const rclcpp::exceptions::RCLError& error) {
    // The cause is only in what the middleware has printed.
    throw RunError(fmt::format(
        "ROS 2 cannot create the node: {}; check the middleware's settings and the network interfaces, and if Cyclone "
        "found no free participant index, put <Discovery><MaxAutoParticipantIndex>119</MaxAutoParticipantIndex>"
        "</Discovery> in CYCLONEDDS_URI for every node and every ros2 command",
        error.message));
  }
}

ExitCode run_as(const rclcpp::Node::SharedPtr& node, NodeArguments arguments) {
  declare_parameters(*node, arguments);
  // These have to go out while a simulation is paused too, and their patience is for the network.
  if (arguments.stop || arguments.start || arguments.waive) node->set_parameter({"use_sim_time", false});
  const NodeJob job = read_job(arguments, node->get_namespace());
  // A line of the log is published too, on /rosout, and so may block.
  constexpr std::size_t waiting_lines = 1000;
  ros2::BackgroundQueue lines(waiting_lines);
  const ros2::Notify notify = [&](ros2::Level level, const std::string& text) {
    lines.post([logger = node->get_logger(), level, text] {
      if (level == ros2::Level::warning) {
        RCLCPP_WARN(logger, "%s", text.c_str());
      } else {
        RCLCPP_INFO(logger, "%s", text.c_str());
      }
    });
  };
  ros2::RclcppTransport transport(node, notify);
  return run_node(job, arguments, transport, notify);
}

/// It needs no middleware, and one that has started may log to the standard output, among the names.
ExitCode list_robots_alone(std::span<const std::string> words) {
  NodeArguments arguments;
  if (const auto code =
          parse_node_arguments("lento-node", {words.begin(), std::ranges::find(words, "--ros-args")}, arguments))
    return *code;
  list_robots(read_job(arguments));
  return ExitCode::done;
}

ExitCode run_on_rclcpp(int count, char** words) {
  const std::vector<std::string> all(words + 1, words + count);
  if (std::ranges::count(all, "--list-robots") > 0) return list_robots_alone(all);
  // Its own signal handler would end the context before the last zero is sent.
  rclcpp::init(count, words, rclcpp::InitOptions(), rclcpp::SignalHandlerOptions::None);
  const std::vector<std::string> own = rclcpp::remove_ros_arguments(count, words);
  NodeArguments arguments;
  if (const auto code = parse_node_arguments("lento-node", std::span(own).subspan(1), arguments)) return *code;
  rclcpp::Node::SharedPtr node;  // It outlives a failure, which then reaches /rosout too.
  const auto fail = [&](ExitCode code, const char* text) {
    RCLCPP_ERROR(node ? node->get_logger() : rclcpp::get_logger("lento"), "%s", text);
    return code;
  };
  try {
    node = make_node(arguments);
    return run_as(node, arguments);
  } catch (const Hurry::CutShort&) {
    return ExitCode::interrupted;
  } catch (const InputError& error) {
    return fail(ExitCode::bad_input, error.what());
  } catch (const std::bad_alloc&) {
    return fail(ExitCode::failed, out_of_memory);
  } catch (const std::exception& error) {
    return fail(ExitCode::failed, error.what());
  }
}

}  // namespace
}  // namespace lento

int main(int count, char** words) {
  const int code = lento::guarded_main([&] { return lento::run_on_rclcpp(count, words); });
  rclcpp::shutdown();
  return code;
}
