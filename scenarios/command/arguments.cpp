#include <algorithm>

#include <fmt/format.h>

#include "commands.hpp"
#include "runtime/log/json_text.hpp"
#include "runtime/scenario/assemble.hpp"

namespace lento {

ReadOptions NetworkArguments::read_options() const {
  ReadOptions all = options;
  if (!format.empty()) all.format = parse_choice<Format>(format, "--format", {});
  if (!rows.empty()) all.rows = parse_choice<Rows>(rows, "--rows", {});
  return all;
}

std::vector<Assignment> NetworkArguments::assignments() const {
  std::vector<Assignment> all;
  const auto add = [&](std::string_view key, const std::string& value) {
    std::string option = fmt::format("--{}", key);
    std::replace(option.begin(), option.end(), '_', '-');
    if (!value.empty()) all.push_back({fmt::format("network.{}={}", key, json_text(value)), option});
  };
  add("format", format);
  add("rows", rows);
  add("source_column", options.source_column);
  add("target_column", options.target_column);
  add("weight_column", options.weight_column);
  add("variable", options.variable);
  add("ignore_weights", options.ignore_weights ? "true" : "");
  add("two_way", options.two_way ? "true" : "");
  add("reverse", options.reverse ? "true" : "");
  return all;
}

Scenario ScenarioArguments::load(const std::vector<Assignment>& more, bool runs_here) const {
  ScenarioOptions options{network.assignments(), runs_here};
  for (const std::string& setting : settings) options.assignments.push_back({setting});
  options.assignments.insert(options.assignments.end(), more.begin(), more.end());
  const std::string extension = lowercase(std::filesystem::path(file).extension().string());
  const bool is_scenario = is_scenario_file(file);
  if (!leaders.empty()) {
    if (is_scenario)
      throw InputError({file}, "--leaders is for a network file, but this is a scenario",
                       "change its leaders with --set 'leaders.0.agents=[1,5]'");
    return scenario_for_network(file, leaders, options);
  }
  for (const char* network_extension :
       {".csv", ".tsv", ".edgelist", ".konect", ".mtx", ".mat", ".m", ".gml", ".graphml", ".json"}) {
    if (extension == network_extension && !is_scenario)
      throw InputError({file}, "a network file needs leaders",
                       "name them with --leaders 1,5; lento inspect shows who must lead");
  }
  return read_scenario(file, options);
}

}  // namespace lento
