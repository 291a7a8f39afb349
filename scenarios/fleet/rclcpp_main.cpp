#include <rclcpp/utilities.hpp>

#include "runtime/ros2/rclcpp/rclcpp_transport.hpp"
#include "scenarios/fleet/node_command.hpp"

namespace lento {
namespace {

/// Each option is also a parameter, which overrules it.
void declare_parameters(rclcpp::Node& node, NodeArguments& arguments) {
  const auto fixed = rcl_interfaces::msg::ParameterDescriptor().set__read_only(true);
  try {
    arguments.scenario = node.declare_parameter("scenario", arguments.scenario, fixed);
    arguments.supervise = node.declare_parameter("supervise", arguments.supervise, fixed);
    arguments.out = node.declare_parameter("out", arguments.out, fixed);
    arguments.force = node.declare_parameter("force", arguments.force, fixed);
    arguments.settings = node.declare_parameter("set", arguments.settings, fixed);
    arguments.agent = node.declare_parameter("agent", arguments.agent, fixed);
  } catch (const rclcpp::exceptions::InvalidParameterTypeException& error) {
    throw InputError({"--ros-args"}, error.what(), R"(put text in quotes, as in -p 'agent:="7"')");
  }
}

ExitCode run_on_rclcpp(int count, char** words) {
  // Its own signal handler would end the context before the last zero is sent.
  rclcpp::init(count, words, rclcpp::InitOptions(), rclcpp::SignalHandlerOptions::None);
  const std::vector<std::string> own = rclcpp::remove_ros_arguments(count, words);
  NodeArguments arguments;
  if (const auto code = parse_node_arguments("lento-node", std::span(own).subspan(1), arguments)) return *code;
  if (arguments.list_robots) {
    list_robots(read_job(arguments));
    return ExitCode::done;
  }
  const auto node =
      std::make_shared<rclcpp::Node>(arguments.supervise       ? "lento_supervisor"
                                     : arguments.agent.empty() ? "lento"
                                                               : "lento_" + ros2::topic_token(arguments.agent));
  declare_parameters(*node, arguments);
  const NodeJob job = read_job(arguments, node->get_namespace());
  ros2::RclcppTransport transport(node);
  run_node(job, arguments, transport, [&](ros2::Level level, const std::string& text) {
    if (level == ros2::Level::warning) {
      RCLCPP_WARN(node->get_logger(), "%s", text.c_str());
    } else {
      RCLCPP_INFO(node->get_logger(), "%s", text.c_str());
    }
  });
  return ExitCode::done;  // Ctrl-C is how a launch ends, and any other code would be shown as a death.
}

}  // namespace
}  // namespace lento

int main(int count, char** words) {
  const int code = lento::guarded_main([&] { return lento::run_on_rclcpp(count, words); });
  rclcpp::shutdown();
  return code;
}
