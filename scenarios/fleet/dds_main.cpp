#include <fmt/format.h>

#include "runtime/ros2/transport/dds/dds_transport.hpp"
#include "scenarios/fleet/node_command.hpp"

namespace lento {
namespace {

void print(ros2::Level /*level*/, const std::string& text) { print_note(text); }

ExitCode run_on_dds(std::span<const std::string> words) {
  const ros2::RosArguments split(words);
  NodeArguments arguments;
  if (const std::optional<ExitCode> code = parse_node_arguments("lento-ros2", split.own, arguments)) return *code;
  const NodeJob job = read_job(arguments);
  if (arguments.list_robots) {
    list_robots(job);
    return ExitCode::done;
  }
  if (!split.ignored.empty()) {
    std::vector<std::string> quoted(split.ignored.size());
    std::transform(split.ignored.begin(), split.ignored.end(), quoted.begin(), in_quotes);
    print_note(fmt::format("after --ros-args, these are ignored: {}; only lento-node takes more than -r /from:=/to",
                           list_some(quoted, quoted.size())));
  }
  ros2::DdsTransport transport(split.remaps, print);
  static_cast<void>(run_node(job, arguments, transport, print, [&] {
    for (const auto& [from, to] : transport.unused_remaps())
      print_note(fmt::format("the remap {}:={} fits no topic of this node; give the topic's full name", from, to));
  }));
  return done_or_interrupted();
}

}  // namespace
}  // namespace lento

int main(int count, char** words) {
  return lento::guarded_main([&] { return lento::run_on_dds(std::vector<std::string>(words + 1, words + count)); });
}
