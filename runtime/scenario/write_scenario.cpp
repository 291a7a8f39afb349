#include <algorithm>

#include <fmt/format.h>

#include "runtime/log/files.hpp"
#include "runtime/log/json_text.hpp"
#include "runtime/scenario/fleet_section.hpp"
#include "runtime/scenario/write_scenario.hpp"

namespace lento {
namespace {

std::string value_yaml(const Value& value) {
  return value.size() == 1 ? fmt::format("{}", value[0]) : fmt::format("[{}]", fmt::join(value, ", "));
}

std::string names_yaml(const std::vector<std::string>& names) {
  std::vector<std::string> quoted(names.size());
  std::transform(names.begin(), names.end(), quoted.begin(), json_text);
  return fmt::format("[{}]", fmt::join(quoted, ", "));
}

std::string values_yaml(const ValuesByAgent& values) {
  std::vector<std::string> entries;
  for (const auto& [name, value] : values) entries.push_back(json_text(name) + ": " + value_yaml(value));
  return fmt::format("{{{}}}", fmt::join(entries, ", "));
}

/// A file gives either one value or a map, so exceptions to a common value are written out for everyone.
std::string initial_yaml(const Scenario& scenario) {
  const Initial& initial = scenario.initial;
  if (initial.agents.empty()) return initial.common.empty() ? "random" : value_yaml(initial.common);
  ValuesByAgent values = initial.agents;
  if (!initial.common.empty()) {
    for (const std::string& name : scenario.network.names) values.emplace(name, initial.common);
  }
  return values_yaml(values);
}

std::string faults_yaml(const Faults& faults) {
  const Radio& radio = faults.radio;
  std::string text =
      fmt::format("\n  loss: {}\n  delay: [{}, {}]\n  skip: {}\n  events:{}", radio.loss, radio.least_delay_steps,
                  radio.most_delay_steps, radio.skip, faults.events.empty() ? " []" : "");
  for (const FaultEvent& event : faults.events) {
    text += fmt::format("\n    - {{at: {}, {}: {}}}", event.at, name_of(event.kind),
                        concerns_link(event.kind) ? names_yaml({event.agent, event.target}) : json_text(event.agent));
  }
  return text;
}

}  // namespace

void GrowingScenario::put(Phase phase) {
  ++unstored_;
  const auto next =
      std::partition_point(phases_.begin(), phases_.end(), [&](const Phase& other) { return other.at < phase.at; });
  if (next != phases_.end() && next->at == phase.at) {
    *next = std::move(phase);
  } else {
    phases_.insert(next, std::move(phase));
  }
}

std::optional<std::string> GrowingScenario::take_update(bool is_last) {
  if (unstored_ <= (is_last ? 0 : phases_.size() / 100)) return std::nullopt;
  unstored_ = 0;
  return scenario_yaml(*scenario_, phases_);
}

std::string phase_yaml(const Phase& phase) {
  return fmt::format("{{at: {}, agents: {}{}, gain: {}{}}}", phase.at, names_yaml(phase.agents),
                     phase.input.empty() ? "" : ", input: " + value_yaml(phase.input), phase.gain,
                     phase.inputs.empty() ? "" : ", inputs: " + values_yaml(phase.inputs));
}

std::string scenario_yaml(const Scenario& scenario, std::span<const Phase> phases) {
  std::string text;
  const auto put = [&](std::string_view key, const auto& value) { text += fmt::format("{}: {}\n", key, value); };
  const auto put_if_set = [&](std::string_view key, const auto& value) {
    if (value) put(key, *value);
  };
  text += "network:\n";
  put("  file", files::network);
  put("  keep", name_of(scenario.keep));
  if (!scenario.network.positions.empty()) put("  positions", files::positions);
  put("dynamics", name_of(scenario.dynamics));
  put_if_set("step", scenario.step);
  put("self_weight", scenario.self_weight);
  put_if_set("duration", scenario.duration);
  put("seed", scenario.seed);
  put("initial", initial_yaml(scenario));
  text += "leaders:\n";
  for (const Phase& phase : phases) text += "  - " + phase_yaml(phase) + "\n";
  put("offsets", values_yaml(scenario.offsets));
  put("selection", name_of(scenario.selection));
  put("epsilon", scenario.epsilon);
  put("tree", scenario.tree);
  put("timing", name_of(scenario.timing));
  put_if_set("period", scenario.period);
  put_if_set("timeout", scenario.timeout);
  text += "faults:" + faults_yaml(scenario.faults) + "\n";
  put("tolerance", scenario.tolerance);
  text += "record:\n";
  put_if_set("  states", scenario.record.states);
  put("  tempo", names_yaml(scenario.record.tempo));
  return text + fleet_yaml(scenario.ros2);
}

}  // namespace lento
