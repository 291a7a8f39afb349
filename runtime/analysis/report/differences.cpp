#include <map>
#include <set>

#include <fmt/format.h>

#include "runtime/analysis/report/differences.hpp"
#include "runtime/analysis/report/svg.hpp"
#include "runtime/base/limits.hpp"
#include "runtime/log/files.hpp"
#include "runtime/scenario/yaml_value.hpp"

namespace lento {
namespace {

using Settings = std::map<std::string, std::string>;

/// Lists that hold no map count as one value.
std::optional<std::string> plain_text(const YamlValue& value) {
  if (value.kind == YamlValue::Kind::map) return std::nullopt;
  if (value.kind != YamlValue::Kind::list) return value.text;
  std::string text;
  for (const YamlValue& item : value.children) {
    const std::optional<std::string> part = plain_text(item);
    if (!part) return std::nullopt;
    text += (text.empty() ? "" : ", ") + *part;
  }
  return '[' + text + ']';
}

void add_settings(const YamlValue& value, const std::string& key, Settings& settings) {
  if (const std::optional<std::string> text = plain_text(value)) {
    settings[key] = *text;
    return;
  }
  for (std::size_t index = 0; index < value.children.size(); ++index) {
    const YamlValue& child = value.children[index];
    const std::string name = value.kind == YamlValue::Kind::map ? child.key : std::to_string(index);
    add_settings(child, key.empty() ? name : fmt::format("{}.{}", key, name), settings);
  }
}

/// Every folder gives its files the same names, so `contents` numbers those that are alike.
Settings settings_of(const std::filesystem::path& folder,
                     std::map<std::string, std::map<std::size_t, std::size_t>>& contents) {
  const auto bytes_of = [&](const std::string& name) { return read_bytes(folder / name, limits::network_file_bytes); };
  Settings settings;
  add_settings(parse_yaml(decode_text((folder / files::scenario).string(), bytes_of(files::scenario))), "", settings);
  for (auto& [key, text] : settings) {
    if (std::error_code error; !key.ends_with(".file") || !std::filesystem::is_regular_file(folder / text, error))
      continue;
    std::map<std::size_t, std::size_t>& seen = contents[key];
    const std::size_t number = seen.emplace(std::hash<std::string>()(bytes_of(text)), seen.size() + 1).first->second;
    text = fmt::format("variant {} of {}", number, text);
  }
  return settings;
}

}  // namespace

std::vector<std::vector<std::string>> differences_of(std::span<const std::filesystem::path> folders) {
  constexpr std::size_t most_letters = 40;
  std::map<std::string, std::map<std::size_t, std::size_t>> contents;
  std::vector<Settings> runs;
  std::set<std::string> keys;
  for (const std::filesystem::path& folder : folders) {
    for (const auto& [key, text] : runs.emplace_back(settings_of(folder, contents))) keys.insert(key);
  }
  std::vector<std::vector<std::string>> differences(runs.size());
  for (const std::string& key : keys) {
    for (Settings& run : runs) run.emplace(key, "not set");
    if (std::ranges::all_of(runs, [&](const Settings& run) { return run.at(key) == runs[0].at(key); })) continue;
    for (std::size_t index = 0; index < runs.size(); ++index)
      differences[index].push_back(fmt::format("{}: {}", key, svg::shortened(runs[index][key], most_letters)));
  }
  return differences;
}

}  // namespace lento
