#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "agents/rules/rule.hpp"
#include "runtime/scenario/bodies.hpp"
#include "runtime/scenario/plan_duration.hpp"
#include "runtime/scenario/plan_parts.hpp"
#include "runtime/scenario/plants.hpp"
#include "runtime/scenario/schedule.hpp"
#include "runtime/scenario/surroundings.hpp"

namespace lento {
namespace {

/// That of the first vector; the checks hold the others to it.
int dimension_of(const Scenario& scenario) {
  std::size_t axes = 1;
  const auto consider = [&](const Value& value) { axes = axes == 1 ? std::max(axes, value.size()) : axes; };
  const auto consider_all = [&](const ValuesByAgent& values) {
    for (const auto& entry : values) consider(entry.second);
  };
  for (const Phase& phase : scenario.leaders) {
    consider(phase.input);
    consider_all(phase.inputs);
    for (const Waypoint& point : phase.path) consider(point.input);
    if (phase.destination) consider(phase.destination->to);
    consider_all(phase.offsets);
  }
  consider_all(scenario.offsets);
  consider(scenario.initial.common);
  consider_all(scenario.initial.agents);
  for (const std::optional<Pattern>& pattern : {scenario.start, scenario.formation}) {
    if (pattern) consider(pattern->at);
  }
  if (axes == 1 && scenario.plant) axes = std::max(axes, scenario.plant->a.size());
  const auto axes_for = [](const std::optional<Pattern>& pattern) {
    return !pattern ? 1U : pattern->shape == Arrangement::cube ? 3U : 2U;
  };
  if (axes == 1) axes = std::max(axes_for(scenario.start), axes_for(scenario.formation));
  for (const Phase& phase : scenario.leaders) axes = axes == 1 ? axes_for(phase.formation) : axes;
  return static_cast<int>(std::min<std::size_t>(axes, max_dimension));
}

/// Whether a list as `initial` is all that gives the states several axes.
bool has_axes_by_initial_alone(Scenario& scenario) {
  const Value common = std::exchange(scenario.initial.common, {});
  const bool is_scalar = dimension_of(scenario) == 1 && !scenario.plant;
  scenario.initial.common = common;
  return is_scalar && common.size() > 1;
}

/// A list as `initial` is one state for all agents, but may have been meant as a number for each.
void check_initial_list(Plan& plan, const Checks& checks) {
  if (!has_axes_by_initial_alone(plan.scenario)) return;
  const Value& list = plan.scenario.initial.common;
  const std::string for_each =
      fmt::format("for a state each, write initial: {{{}: {}, …}}", plan.network().names[0], list[0]);
  if (list.size() == plan.graph().agents()) {
    checks.refuse("initial", fmt::format("{} numbers may be one for each agent, or the axes of one state", list.size()),
                  for_each + "; for several axes, give the input as many");
  }
  if (list.size() > max_position_axes) {
    plan.scenario.notes.push_back(
        fmt::format("initial is read as one state of {} axes for all agents; {}", list.size(), for_each));
  }
}

void unite_schedule(Scenario& scenario) {
  if (scenario.schedule.entries.empty()) return;
  if (scenario.range || scenario.keep != Keep::all)
    throw InputError(scenario.places.of("network.schedule"), "network.schedule: it excludes range and keep",
                     "leave either out");
  Network all = union_of(scenario.schedule, scenario.places);
  if (all.names == scenario.network.names) all.positions = scenario.network.positions;
  scenario.network = std::move(all);
}

void plan_rules(Plan& plan, const Checks& checks) {
  constexpr double usual_tolerance = 1e-6;
  Scenario& scenario = plan.scenario;
  if (scenario.own.rule) scenario.selection = Selection::own;
  if (scenario.own.law) scenario.law = Law::own;
  checks.positive("self_weight", scenario.self_weight);
  checks.positive("epsilon", scenario.epsilon);
  if (scenario.tolerance) checks.positive("tolerance", *scenario.tolerance);
  // A body rests once its pose is within the pose error of its place, and the pose may be off by as much again.
  plan.tolerance = scenario.tolerance.value_or(std::max(usual_tolerance, 2 * pose_error_of(plan)));
  scenario.tolerance = plan.tolerance;
  if (scenario.tree && !rule_of(selection_of(scenario)).drops_links) {
    checks.refuse("tree", "a tree is chosen among selected links, but selection is none",
                  "set tree: false, or choose another selection");
  }
  plan.rules = {.dynamics = scenario.dynamics,
                .selection = selection_of(scenario),
                .tree = scenario.tree,
                .self_weight = scenario.self_weight,
                .epsilon = scenario.epsilon};
}

/// Only the phases tell whether a rule would change where the agents rest.
void plan_selection(Plan& plan, const Checks& checks) {
  Scenario& scenario = plan.scenario;
  plan.has_default_selection = !scenario.selection && !scenario.tree;
  const auto agrees = [&](const PlannedPhase& phase) { return leaders_agree(plan, phase); };
  if (plan.has_default_selection && !std::ranges::all_of(plan.phases, agrees)) plan.rules.selection = Selection::none;
  scenario.selection = plan.rules.selection;
  const Rule& rule = rule_of(plan.rules.selection);
  if (scenario.send && rule.always_has_news) {
    scenario.notes.push_back(
        fmt::format("send saves nothing under selection: {}, whose value is new in every step; use lag",
                    name_of(plan.rules.selection)));
  }
  if (plan.balance.balanced() || !rule.drops_links) return;
  const std::vector<std::string> cycle = plan.network().names_of(plan.balance.odd_cycle);
  checks.refuse("selection",
                fmt::format("{} would change the outcome, since the signed network is unbalanced: the cycle through {} "
                            "has an odd number of negative links",
                            name_of(plan.rules.selection), list_some(cycle, 20)),
                "set selection: none, or change a sign on that cycle");
}

/// Without a speed limit anyone may be in range after one step, so every agent has to send to all.
constexpr AgentId most_agents_without_max_speed = 1000;

void plan_motion(Plan& plan, const Checks& checks) {
  const Scenario& scenario = plan.scenario;
  if (scenario.range) checks.positive("network.range", *scenario.range);
  if (scenario.max_speed) checks.positive("max_speed", *scenario.max_speed);
  if (scenario.spacing) checks.positive("spacing", *scenario.spacing);
  if (scenario.spacing && !scenario.max_speed)
    checks.refuse("spacing", "it can be kept only at a limited speed", "add one such as max_speed: 0.5");
  if (plan.has_positions() && plan.dimension != 2 && plan.dimension != 3) {
    checks.refuse(scenario.range     ? "network.range"
                  : scenario.spacing ? "spacing"
                                     : "body",
                  fmt::format("it needs positions of 2 or 3 axes, but the states have {}", plan.dimension),
                  "give the input as a position, such as [0, 0]");
  }
  if (rule_of(plan.rules.selection).needs_exact_speeds && scenario.max_speed)
    checks.refuse("selection",
                  fmt::format("{} compares speeds, which max_speed distorts", name_of(plan.rules.selection)),
                  "use lag or probe");
  if (!scenario.range) return;
  plan.rules.sources_change = true;
  if (rule_of(plan.rules.selection).needs_fixed_network)
    checks.refuse("selection",
                  fmt::format("{} needs a fixed network, but links come and go with network.range",
                              name_of(plan.rules.selection)),
                  "use lag or probe");
  if (!scenario.record.tempo.empty())
    checks.refuse("record.tempo", "tempos need a fixed network, but links come and go with network.range",
                  "leave it out");
  if (!scenario.max_speed && plan.graph().agents() > most_agents_without_max_speed) {
    checks.refuse("network.range",
                  fmt::format("more than {} agents need a speed limit, to tell who may come into range",
                              most_agents_without_max_speed),
                  "add one such as max_speed: 0.5");
  }
}

void plan_record(Plan& plan, const Checks& checks) {
  constexpr std::uint64_t most_rows = 5'000'000;
  Record& record = plan.scenario.record;
  plan.records_tempo.assign(plan.graph().agents(), false);
  for (const std::string& name : record.tempo) plan.records_tempo[checks.agent("record.tempo", name)] = true;
  if (record.states || plan.scenario.until_settled) return;
  const auto steps = static_cast<std::uint64_t>(plan.steps);
  const std::uint64_t intervals = std::max<std::uint64_t>(most_rows / plan.graph().agents(), 2) - 1;
  record.states = plan.steps == endless ? 1 : (steps + intervals - 1) / intervals;
  if (*record.states > 1) {
    plan.scenario.notes.push_back(
        fmt::format("states are recorded every {} steps, to stay within {} rows; record.states overrules that",
                    *record.states, most_rows));
  }
}

/// Gives a scenario without a duration one. Returns whether that is `settled`, which the plan may yet take back.
bool give_default_duration(Scenario& scenario, Ending ending, const Checks& checks) {
  if (scenario.duration || scenario.until_settled) return false;
  if (scenario.timing == Timing::live) {
    scenario.duration = scenario.max_duration;
    return false;
  }
  scenario.until_settled = ending == Ending::when_settled || scenario.max_duration;
  if (!scenario.until_settled && ending == Ending::by_duration)
    checks.refuse("duration", "this key is required",
                  "add one such as duration: 100 or duration: settled; only timing: live runs until it is stopped");
  return scenario.until_settled;
}

}  // namespace

void require_unchanged_rest(const Plan& plan, const PlannedPhase& phase) {
  if (!plan.has_default_selection || !rule_of(plan.rules.selection).drops_links || leaders_agree(plan, phase)) return;
  throw InputError(
      {},
      fmt::format("these leaders disagree, so the default selection, {}, would change where the agents rest",
                  name_of(plan.rules.selection)),
      "start with selection: none, or name the rule if you want that");
}

void give_axes(Phase& phase, int axes) {
  phase.input.assign(static_cast<std::size_t>(axes), phase.input.empty() ? 0.0 : double{phase.input[0]});
}

Plan make_plan(Scenario scenario) { return make_plan(std::move(scenario), Ending::by_duration); }

Plan make_plan(Scenario scenario, Ending ending) {
  Plan plan;
  plan.scenario = std::move(scenario);
  if (plan.scenario.spacing == 0) plan.scenario.spacing.reset();
  take_speed_of_robots(plan.scenario);
  unite_schedule(plan.scenario);
  const std::vector<std::string> dropped = drop_unkept_agents(plan.scenario);
  const Checks checks(plan, plan.scenario.places, dropped);
  if (plan.network().names.empty() || plan.network().names.size() != plan.graph().agents()) {
    checks.refuse("network", "there are no agents, or not one name for each",
                  "make it with read_network, make_network or generate");
  }
  for (Phase& phase : plan.scenario.leaders) load_path(phase, plan.scenario.notes, plan.scenario.duration);
  plan.dimension = dimension_of(plan.scenario);
  if (ending != Ending::as_stored) check_initial_list(plan, checks);
  plan_rules(plan, checks);
  plan_gain(plan, checks);
  plan_motion(plan, checks);
  const bool settles_by_default = give_default_duration(plan.scenario, ending, checks);
  plan_phases(plan, checks);
  // The only vector may have been in a phase that is left out.
  if (dimension_of(plan.scenario) != plan.dimension) give_axes(plan.scenario.leaders[0], plan.dimension);
  check_bodies(plan, checks);
  check_surroundings(plan, checks);
  if (has_surroundings(plan.scenario)) plan.map = std::make_shared<const Map>(surroundings_of(plan, Known::mapped));
  plan_schedule(plan, checks);
  plan_timing(plan, checks);
  plan.balance = find_balance(plan.graph());
  plan_states(plan, checks);
  plan_selection(plan, checks);
  plan_plant(plan, checks);
  const bool may_diverge = note_stability(plan);
  if (settles_by_default && (may_diverge || !is_likely_to_settle(plan))) end_at_usual_time(plan);
  if (plan.scenario.until_settled && ending != Ending::as_stored) require_measurable_settling(plan, checks);
  plan_record(plan, checks);
  for (const auto& robot : plan.scenario.ros2.robots)
    static_cast<void>(checks.agent("ros2.robots." + robot.first, robot.first));
  plan.scenario.keep = Keep::all;
  return plan;
}

}  // namespace lento
