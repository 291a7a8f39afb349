#include <algorithm>
#include <cmath>
#include <map>

#include <fmt/format.h>

#include "runtime/scenario/links_in_range.hpp"
#include "runtime/scenario/place_checks.hpp"
#include "runtime/scenario/plan_duration.hpp"
#include "runtime/scenario/plan_parts.hpp"
#include <lento/runtime/network/components.hpp>

namespace lento {
namespace {

PlannedPhase checked_phase(const Checks& checks, const Phase& phase, const std::string& path) {
  if (phase.agents.empty()) checks.refuse(path + ".agents", "nobody leads", "name at least one agent");
  checks.positive(path + ".gain", phase.gain);
  std::map<AgentId, Value> inputs;
  for (const std::string& name : phase.agents) inputs[checks.agent(path + ".agents", name)] = {};
  for (const auto& [name, input] : phase.inputs) {
    const std::string input_path = fmt::format("{}.inputs.{}", path, name);
    const auto leader = inputs.find(checks.agent(input_path, name));
    if (leader == inputs.end())
      checks.refuse(input_path, in_quotes(name) + " does not lead in this phase",
                    "add it to agents, or remove its input");
    leader->second = checks.value(input_path, input);
  }
  // Where a route starts is known only once the phase before has its own.
  const Value& common = phase.input.empty() && phase.destination ? phase.destination->to : phase.input;
  if (!phase.input.empty()) static_cast<void>(checks.value(path + ".input", phase.input));
  PlannedPhase planned{0, phase.gain, {}, phase.reselect};
  for (auto& [agent, input] : inputs)
    planned.leaders.push_back({agent, input.empty() ? checks.value(path + ".input", common) : std::move(input)});
  return planned;
}

void require_reach(const Plan& plan, const Checks& checks, const Outgoing& outgoing, const PlannedPhase& phase,
                   const std::string& path) {
  if (links_anyone(plan)) return;
  const Mask reached = reachable(plan.graph(), outgoing, phase.agents());
  const std::vector<AgentId> missed = ids_where(reached, false);
  if (missed.empty()) return;
  const Components components(plan.graph());
  std::vector<AgentId> missing = must_lead(plan.graph(), components);
  std::erase_if(missing, [&](AgentId agent) { return reached[agent]; });
  checks.refuse(path + ".agents",
                fmt::format("no leader reaches {} of the {} agents: {}", missed.size(), reached.size(),
                            list_some(plan.network().names_of(missed))),
                fmt::format("do one of these:\n"
                            "  --set network.keep=reachable          runs the {} agents that these leaders reach\n"
                            "  --set network.keep=largest_component  runs the {} agents that all reach one another\n"
                            "  --two-way                             if each link is listed once, but goes both ways\n"
                            "  let these lead too: {}\n"
                            "A link source → target means that the target listens; lento inspect shows what was read",
                            reached.size() - missed.size(), components.largest().size(),
                            list_some(plan.network().names_of(missing))));
}

std::string phase_path(std::size_t index) { return fmt::format("leaders.{}", index); }

void plan_switch_times(Plan& plan, const Checks& checks) {
  std::vector<Phase>& phases = plan.scenario.leaders;
  for (std::size_t index = 0; index < phases.size(); ++index) {
    const std::string path = phase_path(index) + ".at";
    plan.phases[index].at = checks.time(path, phases[index].at);
    if (index > 0 && plan.phases[index].at <= plan.phases[index - 1].at) {
      checks.refuse(path,
                    fmt::format("{} is not at least a step after the phase before, at {}", phases[index].at,
                                phases[index - 1].at),
                    "list the phases in order of time");
    }
    if (!phases[index].reselect && (index == 0 || !plan.phases[index].is_led_as(plan.phases[index - 1])))
      checks.refuse(phase_path(index) + ".reselect", "false needs a phase before, with the same agents and gain",
                    "leave it out");
  }
  if (plan.phases[0].at != 0)
    checks.refuse("leaders.0.at", fmt::format("{} leaves the start without a leader", phases[0].at),
                  "list the phases in order of time, the first at 0");
  for (; plan.phases.back().at >= plan.steps; plan.phases.pop_back(), phases.pop_back()) {
    plan.scenario.notes.push_back(
        fmt::format("the phase at {} is left out, since the run ends before it", phases.back().at));
  }
}

}  // namespace

std::vector<std::string> drop_unkept_agents(Scenario& scenario) {
  if (scenario.keep == Keep::all) return {};
  const Network& network = scenario.network;
  if (scenario.range && network.graph.links().empty())
    throw InputError(scenario.places.of("network.keep"),
                     "network.keep: it needs fixed links, which a range alone does not give", "leave it out");
  Mask kept(network.names.size(), scenario.keep == Keep::reachable);
  if (scenario.keep == Keep::largest_component) {
    const Components components(network.graph);
    for (const AgentId agent : components.largest()) kept[agent] = true;
  } else {
    const Outgoing outgoing(network.graph);
    for (const Phase& phase : scenario.leaders) {
      std::vector<AgentId> leaders;
      for (const std::string& name : phase.agents) {
        if (const auto agent = network.find(name)) leaders.push_back(*agent);
      }
      if (leaders.empty()) return {};  // The check of the phase says why.
      for (const AgentId agent : ids_where(reachable(network.graph, outgoing, leaders), false)) kept[agent] = false;
    }
  }
  std::vector<std::string> dropped = network.names_of(ids_where(kept, false));
  if (dropped.empty() || dropped.size() == kept.size()) return {};
  scenario.notes.push_back(fmt::format("keep: {} leaves {} of {} agents", name_of(scenario.keep),
                                       kept.size() - dropped.size(), kept.size()));
  scenario.network = network.with_agents(kept);
  return dropped;
}

void plan_phases(Plan& plan, const Checks& checks) {
  const std::vector<Phase>& phases = plan.scenario.leaders;
  if (phases.empty())
    checks.refuse("leaders", "there are no phases", "add one such as leaders: [{at: 0, agents: [1], input: 1}]");
  for (std::size_t index = 0; index < phases.size(); ++index)
    plan.phases.push_back(checked_phase(checks, phases[index], phase_path(index)));
  const double coarse_step = plan_step(plan, checks);
  plan_duration(plan, checks, coarse_step);
  plan_switch_times(plan, checks);
  const Outgoing outgoing(plan.graph());
  for (std::size_t index = 0; index < phases.size(); ++index) {
    PlannedPhase& planned = plan.phases[index];
    require_reach(plan, checks, outgoing, planned, phase_path(index));
    plan_path(plan, checks, phases[index], phase_path(index), static_cast<double>(planned.at), planned);
  }
}

PlannedPhase plan_phase(const Plan& plan, const Phase& phase) {
  const Places nowhere;
  const Checks checks(plan, nowhere);
  Phase loaded = phase;
  std::vector<std::string> unread_notes;
  load_path(loaded, unread_notes);
  PlannedPhase planned = checked_phase(checks, loaded, "phase");
  if (loaded.destination) find_route(plan, checks, loaded, "phase", planned);
  plan_path(plan, checks, loaded, "phase", phase.at / plan.step_length(), planned);
  plan_formation(plan, checks, loaded, "phase", nullptr, planned);
  if (planned.has_own_offsets) require_places_apart(plan, checks, planned, "phase.offsets");
  require_stable(plan, checks, {&planned, 1});
  require_unchanged_rest(plan, planned);
  require_reach(plan, checks, Outgoing(plan.graph()), planned, "phase");
  return planned;
}

}  // namespace lento
