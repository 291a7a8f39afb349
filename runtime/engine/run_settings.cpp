#include <algorithm>
#include <cmath>

#include "agents/motion/geometry.hpp"
#include "agents/rules/rule.hpp"
#include "runtime/engine/run_settings.hpp"
#include "runtime/scenario/bodies.hpp"
#include "runtime/scenario/links_in_range.hpp"
#include "runtime/scenario/surroundings.hpp"

namespace lento {
namespace {

MotionLimits limits_of(const Plan& plan) {
  constexpr std::uint32_t most_neighbors = 256;  // Memory is taken only as they come.
  const Scenario& scenario = plan.scenario;
  double longest_claim = 0;
  for (AgentId agent = 0; scenario.body && agent < plan.graph().agents(); ++agent)
    longest_claim = std::max(longest_claim, abilities_of(plan, agent).longest_claim());
  // The agents of a worker that is lost send nothing, not even their wrecks.
  return {.range = scenario.range.value_or(0),
          .max_step = scenario.max_speed.value_or(0) * plan.step_length(),
          .spacing = scenario.spacing.value_or(0),
          .blind_ticks = plan.blind_steps,
          .radio = scenario.timing == Timing::live ? Hearing::while_alive : Hearing::sure,
          .most_neighbors = most_neighbors,
          .has_bodies = scenario.body.has_value(),
          .longest_claim = longest_claim,
          .height_scale = height_scale_of(scenario),
          .opening_ticks = plan.brisk_steps};
}

}  // namespace

bool stays_close_to_log(const Plan& plan) { return plan.has_positions() || plan.graph().agents() >= many_agents; }

RunSettings settings_of(const Plan& plan) {
  const double most_block_steps = stays_close_to_log(plan) ? 4 : 8;
  constexpr double live_block_seconds = 0.1;  // How old the news that subscribers get may be.
  const Scenario& scenario = plan.scenario;
  const double period = scenario.timing == Timing::live ? scenario.period.value_or(0) : 0;
  const double block_steps =
      period > 0 ? std::clamp(live_block_seconds / period, 1.0, most_block_steps) : most_block_steps;
  Noise noise = scenario.faults.noise;
  noise.process *= std::sqrt(plan.step_length());
  return {plan.rules,
          scenario.timing,
          scenario.faults.radio,
          scenario.seed,
          static_cast<std::uint32_t>(plan.dimension),
          plan.steps,
          static_cast<Step>(block_steps),
          std::llround(period * 1e9),
          limits_of(plan),
          links_anyone(plan),
          0,
          scenario.law,
          plan.map,
          obstacles_of(scenario, Known::unmapped),
          plan.stepped_plant ? std::optional(*plan.stepped_plant) : std::nullopt,
          noise,
          scenario.faults.quantum,
          plan.switch_times,
          plan.step_length(),
          {plan.heartbeat_steps, scenario.send.value_or(Send()).within}};
}

std::string missing_code(Selection selection, Law law, const OwnCode& own) {
  if (rule_of(selection).needs_own_code && !own.rule) return "a rule of one's own";
  return law == Law::own && !own.law ? "a law of one's own" : "";
}

namespace {

void require_near_origin(const Plan& plan) {
  if (!plan.scenario.spacing) return;
  double farthest = std::max(plan.initial.cwiseAbs().maxCoeff(), plan.offsets.cwiseAbs().maxCoeff());
  for (const PlannedPhase& phase : plan.phases) {
    for (const PlannedLeader& leader : phase.leaders)
      farthest = std::max(farthest, to_vector(leader.input).cwiseAbs().maxCoeff());
    for (const PlannedWaypoint& point : phase.path)
      farthest = std::max(farthest, to_vector(point.input).cwiseAbs().maxCoeff());
  }
  if (farthest <= most_spacings_from_origin * *plan.scenario.spacing) return;
  throw InputError(
      plan.scenario.places.of("spacing"),
      fmt::format("a start, place or input has the coordinate {:.3g}, where rounding breaks a spacing of {}", farthest,
                  *plan.scenario.spacing),
      "move the origin near to the agents");
}

}  // namespace

void require_runnable(const Plan& plan, bool workers_bring_code) {
  require_near_origin(plan);
  const Scenario& scenario = plan.scenario;
  const std::string missing = missing_code(plan.rules.selection, scenario.law, scenario.own);
  if (missing.empty() || workers_bring_code) return;
  const bool lacks_rule = !missing_code(plan.rules.selection, Law::paper, scenario.own).empty();
  throw InputError(scenario.places.of(lacks_rule ? "selection" : "law"),
                   "'own' needs the code of " + missing + ", which no file holds",
                   lacks_rule ? "run it from the program that has that code, or set selection: lag"
                              : "run it from the program that has that code, or set law: paper");
}

std::vector<AgentSetup> setups_of(const Plan& plan, std::span<const AgentId> agents, const Eigen::MatrixXd& states,
                                  const PlannedPhase& phase) {
  const Eigen::Map<const Eigen::MatrixXd> offsets = plan.offsets_of(phase);
  const auto value_of = [](const auto& column) { return Value(column.begin(), column.end()); };
  std::vector<AgentSetup> setups;
  setups.reserve(agents.size());
  for (const AgentId agent : agents) {
    AgentSetup& setup = setups.emplace_back(AgentSetup{agent, plan.graph().first_link_into(agent)});
    for (const Link& link : plan.graph().links_into(agent)) {
      setup.sources.push_back(link.source);
      setup.weights.push_back(link.weight);
    }
    if (!plan.scheduled_weights.empty()) setup.scheduled_weights = plan.scheduled_weights[agent];
    setup.state = value_of(states.col(agent));
    if (!offsets.col(agent).isZero(0)) setup.offset = value_of(offsets.col(agent));
    setup.turn = phase.turn_at(0) * radians_per_degree;
    setup.records_tempo = plan.records_tempo[agent];
    setup.abilities = abilities_of(plan, agent);
    if (plan.scenario.body) setup.sight = body_of(plan, agent).sight;
    if (setup.abilities.has_wheels)
      setup.heading = plan.scenario.ros2.settings_of(plan.network().names[agent]).origin.value_or(Pose{}).yaw;
  }
  for (const PlannedEvent& event : plan.events) {
    const auto found = std::lower_bound(agents.begin(), agents.end(), event.agent);
    if (found != agents.end() && *found == event.agent)
      (setups.begin() + (found - agents.begin()))->events.push_back(event);
  }
  return setups;
}

}  // namespace lento
