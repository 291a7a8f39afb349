#include <algorithm>

#include "runtime/base/limits.hpp"
#include "runtime/scenario/assemble.hpp"
#include "runtime/scenario/network_section.hpp"
#include "runtime/scenario/place_tables.hpp"
#include "runtime/scenario/plan_duration.hpp"
#include "runtime/scenario/scenario_keys.hpp"
#include <lento/runtime/scenario/read_scenario.hpp>

namespace lento {
namespace {

Scenario to_scenario(YamlValue root, const std::filesystem::path& folder, const ScenarioOptions& options,
                     const LoadedNetwork* network = nullptr, bool needs_leaders = true) {
  for (const Assignment& assignment : options.assignments) {
    // `network: FILE` is short for `network: {file: FILE}`, and has to stay when a key is set beside it.
    expand_network_shorthand(root);
    apply_assignment(root, assignment.text, assignment.origin);
  }
  expand_network_shorthand(root);
  root.line = 0;
  Scenario scenario;
  const Field top(root, "", scenario, &folder);
  read_keys(top, scenario_keys(), scenario, {"network"});
  if (scenario.plant && !top.optional("dynamics")) scenario.dynamics = Dynamics::continuous;
  if (needs_leaders) static_cast<void>(top.required("leaders", "[{at: 0, agents: [1], input: 1}]"));
  read_network_section(top.required("network", "{file: links.csv}"), options.runs_here, scenario, network);
  read_place_tables(top, scenario);
  return scenario;
}

YamlValue parse_root(const std::filesystem::path& path, std::string bytes) {
  const TextFile file = decode_text(path.string(), std::move(bytes));
  YamlValue root = parse_yaml(file);
  if (root.kind != YamlValue::Kind::map) {
    throw InputError({file.name}, "this is no scenario, which has the keys network, leaders and duration",
                     "to run a network file, name its leaders with --leaders 1,5");
  }
  return root;
}

}  // namespace

Scenario parse_scenario(const std::filesystem::path& path, std::string bytes, const ScenarioOptions& options) {
  return to_scenario(parse_root(path, std::move(bytes)), path.parent_path(), options);
}

Scenario assemble_scenario(const std::optional<std::filesystem::path>& file, std::vector<Setting> settings,
                           const LoadedNetwork* network) {
  YamlValue root = file ? parse_root(*file, read_bytes(*file, limits::scenario_file_bytes))
                        : parse_yaml({"", network != nullptr ? "{network: {}}" : "{}"});
  for (Setting& setting : settings) {
    expand_network_shorthand(root);
    set_at(root, setting.path, std::move(setting.value), "");
  }
  return to_scenario(std::move(root), file ? file->parent_path() : "", {}, network, false);
}

bool is_scenario_file(const std::filesystem::path& file) {
  const std::string ending = lowercase(file.extension().string());
  if (ending != ".json") return ending == ".yaml" || ending == ".yml";
  const std::string text = decode_text(file.string(), read_bytes(file, limits::network_file_bytes)).content;
  const auto has = [&](const char* key) { return text.find(key) != std::string::npos; };
  return !has(R"("nodes")") || (has(R"("network")") && has(R"("leaders")"));
}

Scenario read_scenario(const std::filesystem::path& path, const ScenarioOptions& options) {
  return parse_scenario(path, read_bytes(path, limits::scenario_file_bytes), options);
}

Scenario scenario_for_network(const std::filesystem::path& path, const std::vector<std::string>& leaders,
                              const ScenarioOptions& options) {
  YamlValue root = parse_yaml({path.string(), "{network: file, leaders: [{agents: [], input: 1}]}"});
  root.children[0].text = path.string();
  YamlValue& agents = root.children[1].children[0].children[0];
  agents.file = std::make_shared<std::string>("--leaders");
  agents.line = 0;
  for (const std::string& name : leaders)
    agents.children.push_back({YamlValue::Kind::scalar, "", std::string(trim(name)), {}, agents.file, 0});
  Scenario scenario = to_scenario(std::move(root), "", options);
  for (Phase& phase : scenario.leaders) phase.agents = scenario.network.names_in(phase.agents);
  if (!scenario.duration && !scenario.until_settled && !scenario.max_duration && scenario.timing != Timing::live &&
      !scenario.leaders.empty())
    scenario.duration = scenario.leaders.back().at + usual_phase_length(scenario);
  return scenario;
}

Phase parse_phase(const std::string& origin, std::string text, const Phase& before) {
  const YamlValue root = parse_yaml(decode_text(origin, std::move(text)));
  Scenario unused;
  Phase phase = before;
  phase.inputs.clear();
  phase.path.clear();
  phase.path_file.clear();
  phase.destination.reset();
  phase.faces_travel = false;
  phase.formation.reset();
  phase.offsets.clear();
  read_keys(Field(root, "", unused, nullptr), phase_keys(), phase);
  return phase;
}

}  // namespace lento
