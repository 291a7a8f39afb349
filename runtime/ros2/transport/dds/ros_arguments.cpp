#include "runtime/ros2/fleet/fleet_plan.hpp"
#include "runtime/ros2/transport/dds/ros_arguments.hpp"

namespace lento::ros2 {
namespace {

std::string absolute(const std::string& topic) { return topic.starts_with('/') ? topic : '/' + topic; }

/// Nothing for a rule that is not plain: one for a node, a name or a namespace, or with wildcards.
std::optional<Remap> remap_of(const std::string& rule) {
  const std::size_t sign = rule.find(":=");
  if (sign == std::string::npos)
    throw InputError({"--ros-args"}, in_quotes(rule) + " is no remap", "write it as -r /from:=/to");
  Remap remap{absolute(rule.substr(0, sign)), absolute(rule.substr(sign + 2))};
  if (rule.starts_with("__") || !is_topic(remap.from)) return std::nullopt;
  if (!is_topic(remap.to))
    throw InputError({"--ros-args"}, in_quotes(rule) + " does not lead to a plain topic", "give its full name");
  return remap;
}

}  // namespace

RosArguments::RosArguments(std::span<const std::string> words) {
  bool is_for_ros = false;
  for (std::size_t index = 0; index < words.size(); ++index) {
    const std::string& word = words[index];
    if (word == "--ros-args" || (is_for_ros && word == "--")) {
      is_for_ros = word != "--";
    } else if (!is_for_ros) {
      own.push_back(word);
    } else if (word == "-r" || word == "--remap") {
      const std::string rule = ++index < words.size() ? words[index] : "";
      if (const std::optional<Remap> remap = remap_of(rule)) {
        remaps.push_back(*remap);
      } else {
        ignored.insert(ignored.end(), {word, rule});
      }
    } else {
      ignored.push_back(word);
    }
  }
}

}  // namespace lento::ros2
