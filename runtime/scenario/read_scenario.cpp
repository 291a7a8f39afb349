#include <algorithm>

#include <fmt/format.h>

#include "runtime/base/limits.hpp"
#include "runtime/scenario/fleet_section.hpp"
#include "runtime/scenario/network_section.hpp"
#include <lento/runtime/network/components.hpp>
#include <lento/runtime/scenario/read_scenario.hpp>

namespace lento {
namespace {

void read_phase_keys(const Field& field, Phase& phase) {
  field.allow_keys({"at", "agents", "input", "gain", "inputs"});
  field.read_key("at", phase.at);
  field.read_key("agents", phase.agents);
  field.read_key("input", phase.input);
  field.read_key("gain", phase.gain);
  field.read_key("inputs", phase.inputs);
}

FaultEvent read_event(const Field& field) {
  field.allow_keys({"at", "crash", "restart", "cut", "mend"});
  FaultEvent event;
  field.required("at", "10").read(event.at);
  std::size_t kinds = 0;
  for (const FaultKind kind : {FaultKind::crash, FaultKind::restart, FaultKind::cut, FaultKind::mend}) {
    const std::optional<Field> subject = field.optional(name_of(kind));
    if (!subject) continue;
    ++kinds;
    const auto names = subject->as<std::vector<std::string>>();
    if (names.size() != (concerns_link(kind) ? 2 : 1))
      subject->refuse(fmt::format("{} agents are named", names.size()),
                      concerns_link(kind) ? "name the link as [source, target]" : "name one agent to an event");
    event = {event.at, kind, names[0], concerns_link(kind) ? names[1] : ""};
  }
  if (kinds != 1)
    field.refuse(fmt::format("the event does {} things", kinds), "give it one of crash, restart, cut and mend");
  return event;
}

void read_faults(const Field& field, Faults& faults) {
  field.allow_keys({"loss", "delay", "skip", "events"});
  field.read_key("loss", faults.radio.loss);
  field.read_key("skip", faults.radio.skip);
  if (const auto delay = field.optional("delay")) {
    const std::vector<Field> ends = delay->entries();
    if (ends.empty() || ends.size() > 2)
      delay->refuse(fmt::format("{} numbers are no range", ends.size()), "write [least, most] in steps");
    ends.front().read(faults.radio.least_delay_steps);
    ends.back().read(faults.radio.most_delay_steps);
  }
  if (const auto events = field.optional("events")) {
    for (const Field& event : events->entries()) faults.events.push_back(read_event(event));
  }
}

void read_initial(const Field& field, Initial& initial) {
  if (field.is(YamlValue::Kind::map)) return field.read(initial.agents);
  if (lowercase(field.yaml().text) != "random") field.read(initial.common);
}

Scenario to_scenario(YamlValue root, const std::filesystem::path& folder, const ScenarioOptions& options) {
  for (const Assignment& assignment : options.assignments) {
    // `network: FILE` is short for `network: {file: FILE}`, and has to stay when a key is set beside it.
    expand_network_shorthand(root);
    apply_assignment(root, assignment.text, assignment.origin);
  }
  expand_network_shorthand(root);
  root.line = 0;
  Scenario scenario;
  const Field top(root, "", scenario);
  top.allow_keys({"network", "leaders", "duration", "dynamics", "step", "self_weight", "seed", "initial", "offsets",
                  "selection", "epsilon", "tree", "timing", "period", "timeout", "faults", "tolerance", "record",
                  "ros2"});
  top.read_key("duration", scenario.duration);
  top.read_key("dynamics", scenario.dynamics);
  top.read_key("step", scenario.step);
  top.read_key("self_weight", scenario.self_weight);
  top.read_key("seed", scenario.seed);
  top.read_key("offsets", scenario.offsets);
  top.read_key("selection", scenario.selection);
  top.read_key("epsilon", scenario.epsilon);
  top.read_key("tree", scenario.tree);
  top.read_key("timing", scenario.timing);
  top.read_key("period", scenario.period);
  top.read_key("timeout", scenario.timeout);
  top.read_key("tolerance", scenario.tolerance);
  if (const auto initial = top.optional("initial")) read_initial(*initial, scenario.initial);
  if (const auto faults = top.optional("faults")) read_faults(*faults, scenario.faults);
  if (const auto fleet = top.optional("ros2")) scenario.ros2 = read_fleet_section(*fleet);
  if (const auto record = top.optional("record")) {
    record->allow_keys({"states", "tempo"});
    record->read_key("states", scenario.record.states);
    record->read_key("tempo", scenario.record.tempo);
  }
  for (const Field& phase : top.required("leaders", "[{at: 0, agents: [1], input: 1}]").entries())
    read_phase_keys(phase, scenario.leaders.emplace_back());
  read_network_section(top.required("network", "{file: links.csv}"), folder, options.runs_here, scenario);
  return scenario;
}

/// The most links between a leader and an agent that it reaches.
std::size_t depth_from(const Network& network, const std::vector<std::string>& leaders) {
  std::vector<AgentId> roots;
  for (const std::string& name : leaders) {
    if (const auto agent = network.find(name)) roots.push_back(*agent);
  }
  const std::vector<std::uint32_t> hops = hops_from(network.graph, Outgoing(network.graph), roots);
  std::uint32_t depth = 0;
  for (const std::uint32_t count : hops) depth = count == unreached ? depth : std::max(depth, count);
  return depth;
}

}  // namespace

Scenario parse_scenario(const std::filesystem::path& path, std::string bytes, const ScenarioOptions& options) {
  const TextFile file = decode_text(path.string(), std::move(bytes));
  YamlValue root = parse_yaml(file);
  if (root.kind != YamlValue::Kind::map) {
    throw InputError({file.name}, "this is no scenario, which has the keys network, leaders and duration",
                     "to run a network file, name its leaders with --leaders 1,5");
  }
  return to_scenario(std::move(root), path.parent_path(), options);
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
  if (!scenario.duration && scenario.timing != Timing::live) {
    scenario.duration = 200 + 10 * static_cast<double>(depth_from(scenario.network, leaders));
  }
  return scenario;
}

Phase parse_phase(const std::string& origin, std::string text, const Phase& before) {
  const YamlValue root = parse_yaml(decode_text(origin, std::move(text)));
  Scenario unused;
  Phase phase = before;
  phase.inputs.clear();
  read_phase_keys(Field(root, "", unused), phase);
  return phase;
}

}  // namespace lento
