#include <cmath>

#include <fmt/format.h>

#include "runtime/scenario/plan_parts.hpp"
#include "runtime/scenario/plants.hpp"
#include "runtime/scenario/schedule.hpp"

namespace lento {
namespace {

constexpr double longest_default_step = 0.01;

struct Pull {
  double amount = 0;  ///< d_i + δ_i
  AgentId agent = 0;
};

Pull greatest_pull(const Plan& plan, std::span<const PlannedPhase> phases) {
  const Graph& graph = plan.graph();
  const std::vector<double> degrees = greatest_degrees(plan);
  Pull greatest;
  const auto consider = [&](AgentId agent, double gain) {
    // With a range, an agent scales its own weights down.
    if (const double amount = (plan.scenario.range ? 0 : degrees[agent]) + gain; amount > greatest.amount)
      greatest = {amount, agent};
  };
  for (AgentId agent = 0; agent < graph.agents(); ++agent) consider(agent, 0);
  for (const PlannedPhase& phase : phases) {
    for (const PlannedLeader& leader : phase.leaders) consider(leader.agent, phase.gain);
  }
  return greatest;
}

/// The largest of 0.01, 0.005, 0.002, 0.001… at which a step closes at most that part of a gap.
double round_step(double pull, double most_part) {
  for (int exponent = -3;; --exponent) {
    for (const int digit : {10, 5, 2}) {
      const double step = parse_number(fmt::format("{}e{}", digit, exponent)).value_or(0);
      if (step * pull <= most_part) return step;
    }
  }
}

void note_many_steps(Plan& plan, const Pull& pull) {
  constexpr double many_steps = 1e6;
  const double steps = plan.scenario.until_settled ? 0 : plan.scenario.duration.value_or(0) / plan.rules.step;
  if (plan.rules.step == longest_default_step || steps < many_steps) return;
  plan.scenario.notes.push_back(fmt::format(
      "this takes {:.0f} steps of {} s, since weights and gain add up to {:.6g} at agent {}; scale the weights down, "
      "use --ignore-weights, shorten the duration, or set dynamics: discrete",
      steps, plan.rules.step, pull.amount, in_quotes(plan.network().names[pull.agent])));
}

/// Sets the step of a continuous run that has none. Returns the longest one that would be safely stable.
double choose_euler_step(Plan& plan) {
  constexpr double stable_part = 0.5;
  constexpr double accurate_part = 0.05;  // Euler's greatest error is about a fifth of this part of the first gap.
  const Scenario& scenario = plan.scenario;
  const Pull pull = greatest_pull(plan, plan.phases);
  const double stable = round_step(pull.amount, stable_part);
  // For robots, real or simulated, the step is their control period and approximates nothing.
  const bool is_period = scenario.timing == Timing::live || plan.has_positions() || scenario.ros2.given;
  plan.rules.step = is_period ? stable : round_step(pull.amount * control_gain(plan), accurate_part);
  note_many_steps(plan, pull);
  return stable;
}

}  // namespace

void require_stable(const Plan& plan, const Checks& checks, std::span<const PlannedPhase> phases) {
  if (plan.rules.dynamics == Dynamics::discrete) return;
  const Pull pull = greatest_pull(plan, phases);
  if (plan.rules.step * pull.amount < 1) return;
  const double unit = std::pow(10, std::floor(std::log10(1 / pull.amount)) - 2);
  const double largest = (std::ceil(1 / pull.amount / unit * (1 - 1e-12)) - 1) * unit;
  checks.refuse("step",
                fmt::format("{} is unstable: weights and gain add up to {:.6g} at agent {}, so it must be below {:.6g}",
                            plan.rules.step, pull.amount, in_quotes(plan.network().names[pull.agent]), 1 / pull.amount),
                fmt::format("the largest stable step is {:.3g}; leave step out for a safe one", largest));
}

double plan_step(Plan& plan, const Checks& checks) {
  constexpr double period_of_bodies = 0.05;
  Scenario& scenario = plan.scenario;
  if (scenario.step) checks.positive("step", *scenario.step);
  if (!plan.counts_seconds()) {
    if (scenario.step) scenario.notes.emplace_back("step is not used, since dynamics is discrete");
    scenario.step.reset();
    return 1;
  }
  if (!scenario.step && scenario.dynamics == Dynamics::continuous) {
    const double stable = choose_euler_step(plan);
    scenario.step = plan.rules.step;
    return stable;
  }
  plan.rules.step = scenario.step.value_or(scenario.period.value_or(period_of_bodies));
  scenario.step = plan.rules.step;
  require_stable(plan, checks, plan.phases);
  return plan.rules.step;
}

}  // namespace lento
