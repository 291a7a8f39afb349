#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "runtime/scenario/plan_duration.hpp"
#include "runtime/scenario/plan_parts.hpp"
#include <lento/runtime/network/components.hpp>

namespace lento {
namespace {

/// Where settling cannot be measured, the words that follow "settled is not for". Otherwise null.
const char* obstacle_to_settling(const Plan& plan) {
  if (plan.scenario.timing == Timing::live) return "a live run or robots";
  if (plan.scenario.faults.noise != Noise()) return "noise, which never settles";
  if (!has_resting_equation(plan) && !leaders_agree(plan, plan.phases.back()))
    return "leaders that disagree under a plant, a schedule or a law of one's own, whose resting point is unknown";
  return nullptr;
}

}  // namespace

double usual_phase_length(const Scenario& scenario) {
  constexpr double least_time = 200;
  constexpr double time_per_hop = 10;
  const Graph& graph = scenario.network.graph;
  std::vector<AgentId> leaders;
  for (const std::string& name : scenario.leaders.back().agents) {
    if (const auto agent = scenario.network.find(name)) leaders.push_back(*agent);
  }
  std::uint32_t depth = 0;
  for (const std::uint32_t hops : hops_from(graph, Outgoing(graph), leaders))
    depth = hops == unreached ? depth : std::max(depth, hops);
  return least_time + time_per_hop * depth;
}

void plan_duration(Plan& plan, const Checks& checks, double coarse_step) {
  constexpr double most_steps = 1e6;  // A real network of a thousand agents takes a fifth of that over all links.
  Scenario& scenario = plan.scenario;
  if (scenario.max_duration) checks.positive("max_duration", *scenario.max_duration);
  if (scenario.until_settled) {
    const Step last_switch = checks.time("leaders", scenario.leaders.back().at);
    const double usual_limit = plan.time_of(last_switch + plan.step_of(most_steps * coarse_step));
    scenario.duration = scenario.max_duration.value_or(scenario.duration.value_or(usual_limit));
  }
  plan.steps = endless;
  if (scenario.duration) {
    const char* key = scenario.until_settled ? "max_duration" : "duration";
    checks.positive(key, *scenario.duration);
    plan.steps = std::max<Step>(1, checks.time(key, *scenario.duration));
    if (const double end = plan.time_of(plan.steps); std::abs(end - *scenario.duration) > 1e-9 * end) {
      scenario.notes.push_back(
          fmt::format("{} {} is no whole number of steps, so the run ends at {}", key, *scenario.duration, end));
      scenario.duration = end;
    }
  }
  scenario.max_duration = scenario.until_settled ? scenario.duration : std::nullopt;
}

void require_measurable_settling(const Plan& plan, const Checks& checks) {
  if (const char* obstacle = obstacle_to_settling(plan))
    checks.refuse("duration", fmt::format("settled is not for {}", obstacle), "give a time");
}

bool is_likely_to_settle(const Plan& plan) {
  const Scenario& scenario = plan.scenario;
  // After a fault, a plant or an agent on a schedule may neither reach the input nor ever stand still.
  const bool may_drift = !has_resting_equation(plan) && !plan.events.empty();
  return obstacle_to_settling(plan) == nullptr && scenario.law == Law::paper && scenario.faults.quantum == 0 &&
         !may_drift;
}

void end_at_usual_time(Plan& plan) {
  Scenario& scenario = plan.scenario;
  const PlannedPhase& last = plan.phases.back();
  const Step last_change =
      std::max(last.at + static_cast<Step>(std::ceil(std::min(last.path_steps(), static_cast<double>(plan.steps)))),
               plan.events.empty() ? 0 : plan.events.back().at);
  plan.steps = std::min(plan.steps, last_change + plan.step_of(usual_phase_length(scenario)));
  scenario.duration = plan.time_of(plan.steps);
  scenario.until_settled = false;
  scenario.max_duration.reset();
}

}  // namespace lento
