#include <fmt/format.h>

#include "runtime/base/limits.hpp"
#include "runtime/ros2/fleet/fleet_plan.hpp"
#include "runtime/ros2/fleet/stop_topic.hpp"
#include "runtime/scenario/yaml_value.hpp"

namespace lento::ros2 {
namespace {

/// For text that is no YAML: the setting that its `topic_prefix` stands for, if it has one outside a comment.
std::optional<std::string> prefix_setting_in(std::string_view text) {
  constexpr std::string_view key = "topic_prefix:";
  while (!text.empty()) {
    std::string_view line = take_line(text);
    line = line.substr(0, line.find('#'));
    const std::size_t start = line.find(key);
    if (start == std::string_view::npos) continue;
    line.remove_prefix(start + key.size());
    return fmt::format("ros2.topic_prefix={}", line.substr(0, line.find_first_of(",}")));
  }
  return std::nullopt;
}

}  // namespace

std::string prefix_for_stop(const std::filesystem::path& scenario, const std::vector<std::string>& settings,
                            const std::string& name_space, const Notify& notify) {
  const auto attempt = [&](const auto& action) {
    try {
      action();
      return true;
    } catch (const InputError& error) {
      notify(Level::warning, fmt::format("the stop goes out despite this: {}", error.what()));
      return false;
    }
  };
  YamlValue root;
  TextFile file;
  const auto read = [&] { file = {scenario.string(), read_bytes(scenario, limits::scenario_file_bytes)}; };
  const auto parse = [&] { root = parse_yaml(decode_text(file.name, file.content)); };
  if (!scenario.empty() && attempt(read) && !attempt(parse)) {
    if (const auto setting = prefix_setting_in(file.content))
      attempt([&] { apply_assignment(root, *setting, file.name); });
  }
  for (const std::string& setting : settings) attempt([&] { apply_assignment(root, setting, "--set"); });

  const YamlValue* section = root.find("ros2");
  const YamlValue* prefix = section != nullptr ? section->find("topic_prefix") : nullptr;
  std::string usual = topic_under(Fleet().topic_prefix, "", name_space);
  if (prefix == nullptr || prefix->kind != YamlValue::Kind::scalar) return usual;
  if (std::string topic = topic_under(prefix->text, "", name_space); is_topic(topic + "control")) return topic;
  notify(Level::warning,
         fmt::format("{} is no topic_prefix, so the stop goes to {}control", in_quotes(prefix->text), usual));
  return usual;
}

}  // namespace lento::ros2
