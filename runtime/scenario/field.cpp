#include <algorithm>
#include <cmath>
#include <set>

#include <fmt/format.h>

#include "runtime/base/limits.hpp"
#include "runtime/scenario/field.hpp"

namespace lento {

Field::Field(const YamlValue& yaml, std::string path, Scenario& scenario, const std::filesystem::path* folder)
    : yaml_(&yaml), path_(std::move(path)), scenario_(&scenario), folder_(folder) {
  if (!path_.starts_with("network.links.")) scenario.places.by_path[path_] = yaml.place();
}

void Field::refuse(std::string_view problem, std::string_view remedy) const {
  throw InputError(yaml_->place(), path_.empty() ? std::string(problem) : fmt::format("{}: {}", path_, problem),
                   remedy);
}

Field Field::child(const YamlValue& yaml, std::string_view key) const {
  return {yaml, path_.empty() ? std::string(key) : fmt::format("{}.{}", path_, key), *scenario_, folder_};
}

void Field::allow_keys(const std::vector<std::string>& known) const {
  const std::string listed = list_some(known, known.size());
  if (!is(YamlValue::Kind::map))
    refuse((is(YamlValue::Kind::scalar) ? in_quotes(yaml_->text) : "this") + " is not a map of key: value",
           "its keys are " + listed);
  std::set<std::string> seen;
  for (const YamlValue& entry : yaml_->children) {
    const std::string key = lowercase(entry.key);
    const std::string where = path_.empty() ? "" : " of " + path_;
    if (std::ranges::none_of(known, [&](const std::string& name) { return lowercase(name) == key; })) {
      const std::string hint = parse_count(key) ? "write decimals with a point; " : suggest(key, known);
      throw InputError(entry.place(), fmt::format("{} is not a key{}", in_quotes(entry.key), where),
                       fmt::format("{}the keys are {}", hint, listed));
    }
    if (!seen.insert(key).second)
      throw InputError(entry.place(), fmt::format("the key {}{} is given twice", in_quotes(entry.key), where),
                       "remove one");
  }
}

std::optional<Field> Field::optional(std::string_view key) const {
  const YamlValue* found = yaml_->find(key);
  if (found == nullptr || found->kind == YamlValue::Kind::nothing) return std::nullopt;
  return child(*found, key);
}

Field Field::required(std::string_view key, std::string_view example) const {
  if (auto field = optional(key)) return *field;
  refuse(fmt::format("the key {} is required", key), fmt::format("add one such as {}: {}", key, example));
}

std::vector<Field> Field::entries() const {
  if (!is(YamlValue::Kind::list)) return {child(*yaml_, "0")};
  std::vector<Field> fields;
  fields.reserve(yaml_->children.size());
  for (const YamlValue& entry : yaml_->children) fields.push_back(child(entry, std::to_string(fields.size())));
  return fields;
}

std::filesystem::path Field::as_file() const {
  if (folder_ == nullptr)
    refuse(in_quotes(yaml_->text) + " would be a file, which cannot be named here", "write its content out");
  // A path typed on the command line has no line, and starts at the working folder.
  std::filesystem::path path = (yaml_->line == 0 ? "" : *folder_) / as<std::string>();
  if (std::error_code error; !std::filesystem::exists(path, error))
    refuse("there is no file '" + path.string() + "'", "a relative path in a scenario starts at the scenario's folder");
  return path;
}

void Field::read(std::string& text) const {
  if (is(YamlValue::Kind::list) || is(YamlValue::Kind::map) || yaml_->text.empty())
    refuse("a single value belongs here", "write one word or number; quote it if it has brackets or a colon");
  text = yaml_->text;
}

void Field::read(double& number) const {
  auto text = as<std::string>();
  const std::size_t comma = text.find(',');
  // 1,000 could be a thousand.
  const bool has_decimal_comma = comma != std::string::npos && (text.size() != comma + 4 || text.starts_with("0,"));
  if (has_decimal_comma) text[comma] = '.';
  const std::optional<double> parsed = parse_number(text);
  if (!parsed || !(std::abs(*parsed) <= limits::magnitude)) {
    refuse(fmt::format("{} is not a finite number within ±{}", in_quotes(yaml_->text), limits::magnitude),
           "write a plain one such as 0.5 or 1e-6, without units or thousands separators");
  }
  if (has_decimal_comma)
    scenario_->notes.push_back(fmt::format("{}: {} is read as the number {}", path_, in_quotes(yaml_->text), *parsed));
  number = *parsed;
}

void Field::read(std::uint64_t& count) const {
  if (const auto exact = parse_count(as<std::string>())) {
    count = *exact;
    return;
  }
  const auto number = as<double>();
  if (number < 0 || number > 0x1p53 || number != std::floor(number))
    refuse(in_quotes(yaml_->text) + " is not a whole number from 0 up", "use one that is");
  count = static_cast<std::uint64_t>(number);
}

void Field::read(bool& flag) const {
  const std::string word = lowercase(as<std::string>());
  flag = word == "true" || word == "yes" || word == "on" || word == "1";
  if (!flag && word != "false" && word != "no" && word != "off" && word != "0")
    refuse(in_quotes(yaml_->text) + " is neither true nor false", "write one of those");
}

void Field::read(Value& value) const {
  if (!is(YamlValue::Kind::list)) {
    value = {as<double>()};
    return;
  }
  if (yaml_->children.empty()) refuse("the vector is empty", "give a number for each axis");
  value.clear();
  for (const Field& axis : entries()) value.push_back(axis.as<double>());
}

void Field::read(std::vector<std::string>& names) const {
  names.clear();
  for (const Field& entry : entries()) names.push_back(entry.as<std::string>());
}

std::vector<Field> Field::by_agent(std::string_view example) const {
  if (!is(YamlValue::Kind::map))
    refuse("a map from agents to values belongs here", fmt::format("write for example {}", example));
  std::vector<Field> fields;
  std::set<std::string_view> seen;
  for (const YamlValue& entry : yaml_->children) {
    fields.push_back(child(entry, entry.key));
    if (!seen.insert(entry.key).second) fields.back().refuse("the agent is given twice", "remove one");
  }
  return fields;
}

void Field::read(ValuesByAgent& values) const {
  for (const Field& field : by_agent("{2: 1.5, 3: [0, 1]}")) field.read(values[field.yaml().key]);
}

}  // namespace lento
