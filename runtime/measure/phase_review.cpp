#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "agents/rules/rule.hpp"
#include "runtime/base/hurry.hpp"
#include "runtime/measure/phase_review.hpp"
#include "runtime/network/spectrum/lag.hpp"
#include "runtime/network/spectrum/sparse_solver.hpp"
#include <lento/runtime/network/spectrum/spectrum.hpp>

namespace lento {
namespace {

std::uint64_t count_of(const Mask& mask) {
  return static_cast<std::uint64_t>(std::count(mask.begin(), mask.end(), true));
}

std::optional<double> greatest_lag(const Graph& graph, const Plant& plant) {
  const std::optional<Eigen::VectorXd> all = lags(graph, plant);
  return all ? std::optional(all->maxCoeff()) : std::nullopt;
}

/// Nothing if that takes long to find.
std::optional<Step> steps_of_limit(SettlingLimit limit, double shrinkage, double most_cost) {
  for (Step steps = 1; static_cast<double>(steps) * (limit.step_cost() + 20) < most_cost; ++steps) {
    Hurry::spend(entry_cost * limit.step_cost());
    if (limit.advance() <= shrinkage) return steps;
  }
  return std::nullopt;
}

/// Whether the input moves for all of the phase, or all but its last step.
bool moves_until(const ErrorMeter& meter, Step end) {
  return meter.still_from() > meter.phase().at && meter.still_from() + 1 >= end;
}

void note_falsehoods(const Plan& plan, Step step, PhaseSummary& summary) {
  const auto names_of = [&](FaultKind kind) {
    return list_some(
        plan.network().names_of(ids_where(struck_by(kind, plan.events, plan.graph().agents(), step), true)));
  };
  if (const std::string stuck = names_of(FaultKind::stuck); !stuck.empty())
    summary.notes.push_back("settling and errors leave out those that are stuck: " + stuck);
  if (const std::string liars = names_of(FaultKind::lie); !liars.empty())
    summary.notes.push_back("the built-in rules and the paper's law trust their neighbors, and these lie: " + liars);
}

}  // namespace

void name_the_absent(const Network& network, const Mask& running, const Mask& reached, PhaseSummary& summary) {
  summary.crashed_agents = network.names_of(ids_where(running, false));
  summary.cut_off_agents.clear();
  for (const AgentId agent : ids_where(reached, false)) {
    if (running[agent]) summary.cut_off_agents.push_back(network.names[agent]);
  }
  summary.crashed = summary.crashed_agents.size();
  summary.cut_off = summary.cut_off_agents.size();
}

PhaseReview::PhaseReview(const Plan& plan, ErrorMeter& meter, const Moment& end)
    : plan_(&plan), phase_(meter.phase().held()), reached_(end.condition.reached(end.graph, phase_)) {
  summary_.at = plan.time_of(phase_.at);
  summary_.until = plan.time_of(end.step);
  summary_.leaders = plan.network().names_of(phase_.agents());
  summary_.kept = end.condition.carrying(end.graph, reached_);
  summary_.links_kept = count_of(summary_.kept);
  if (plan.scenario.range) summary_.kept = {};
  summary_.waited = meter.waited_steps() * plan.step_length();
  name_the_absent(plan.network(), end.condition.running, reached_, summary_);
  note_falsehoods(plan, end.step, summary_);

  const std::optional<ErrorReading> reading = meter.read(end);
  review_input(meter, end.step);
  if (reading) {
    review_errors(*reading);
    if (!moves_until(meter, end.step)) review_settling(*reading, meter.last_link_change(), end.step);
  } else if (!meter.is_measurable()) {
    summary_.can_settle = false;
    summary_.notes.emplace_back(
        "with a plant, a schedule or a law of one's own, settling and errors are measured only for leaders that agree");
  } else if (meter.is_cut_short()) {
    summary_.notes.emplace_back("settling is not measured, to end sooner");
  } else if (summary_.crashed < plan.graph().agents()) {
    summary_.notes.emplace_back("no resting point was found, so settling is not measured");
  }
}

void PhaseReview::review_input(const ErrorMeter& meter, Step end) {
  const bool has_moved = meter.still_from() > phase_.at;
  const bool drops_links = rule_of(plan_->rules.selection).drops_links;
  rests_at_input_ = meter.rests_at_input();
  is_comparable_ = !has_moved && (meter.leaders_agree() ? rests_at_input_ : !drops_links);
  if (moves_until(meter, end)) {
    // A path that is late only because it has waited belongs to a slow run.
    summary_.can_settle = static_cast<double>(meter.still_from() + 1 - end) < meter.waited_steps();
    summary_.notes.emplace_back("the input moves until the phase ends, so there is no settling time");
  }
  if (meter.leaders_agree() && !rests_at_input_)
    summary_.notes.emplace_back("stuck agents hold others off the input, and errors go by where those rest");
  if (!meter.leaders_agree() && drops_links) {
    warnings_.push_back(fmt::format(
        "the leaders disagree, so selection: {} takes the agents to another resting point than all links would; "
        "selection: none keeps that point",
        name_of(plan_->rules.selection)));
  }
}

void PhaseReview::review_errors(const ErrorReading& reading) {
  constexpr double growth = 2;  // One plant alone overshoots by less.
  AgentId worst = 0;
  const double peak = reading.peaks.maxCoeff(&worst);
  first_error_ = reading.first_error;
  summary_.final_error = reading.final_error;
  summary_.peak_error = peak;
  summary_.steady_deviation = reading.steady_deviation;
  if (!plan_->scenario.plant || plan_->scenario.plant->coupling != Coupling::direct) return;
  const double at_the_head = std::max({first_error_, reading.peaks(phase_.agents()).maxCoeff(), plan_->tolerance});
  if (peak <= growth * at_the_head) return;
  warnings_.push_back(fmt::format(
      "errors grow along the chain: from {:.3g} at the start and the leaders to {:.3g} at agent {}, in the phase "
      "from {} s; coupling: estimate keeps them from growing exponentially",
      at_the_head, peak, in_quotes(plan_->network().names[worst]), summary_.at));
}

void PhaseReview::review_settling(const ErrorReading& reading, Step last_link_change, Step end) {
  if (!reading.settled_at) return;
  const Step settled = *reading.settled_at;
  summary_.settling_time = plan_->time_of(settled - phase_.at);
  if (!reading.is_settling_exact)
    summary_.notes.emplace_back("the resting point moved a little late in the phase, so settling may have come sooner");
  const std::uint64_t changes = summary_.link_changes_after_settling = reading.link_changes_after_settling;
  const bool goes_on = changes > 0 && 4 * (end - last_link_change) <= end - settled;
  if (goes_on && !rule_of(plan_->rules.selection).comes_to_rest) {
    summary_.notes.push_back(fmt::format(
        "links keep changing: {} times in the {} steps after settling; under selection: lag they come to rest", changes,
        end - settled));
  }
}

void PhaseReview::add_slow_figures(const PhaseReview* earlier) {
  try {
    add_spectrum(earlier);
  } catch (const Hurry::CutShort&) {
    summary_.notes.emplace_back(cut_short_note);
  }
}

void PhaseReview::add_spectrum(const PhaseReview* earlier) {
  if (plan_->scenario.range) {
    summary_.notes.emplace_back("eigenvalues, lags and estimates need a fixed network, and are left out");
    return;
  }
  if (plan_->scenario.body) {
    summary_.notes.push_back(fmt::format("eigenvalues and lags are those of the estimates, not of the bodies{}",
                                         plan_->rules.dynamics == Dynamics::discrete ? ", and count steps" : ""));
  }
  if (!plan_->balance.balanced()) {
    summary_.notes.emplace_back("eigenvalues are not computed for an unbalanced signed network");
    return;
  }
  const Graph& graph = plan_->graph();
  constexpr double least_cost_per_link = 2000;  // So that a hurry does not even start on a large network.
  Hurry::spend(least_cost_per_link * static_cast<double>(graph.links().size()));
  const Plant plant = plan_->plant_of(phase_);
  const bool repeats = earlier != nullptr && earlier->phase_.is_led_as(phase_);
  summary_.eigenvalue_full = repeats ? earlier->summary_.eigenvalue_full : slowest_eigenvalue(graph, plant);
  summary_.lag_full = repeats ? earlier->summary_.lag_full : greatest_lag(graph, plant);
  const std::uint64_t reached = count_of(reached_);
  if (summary_.links_kept == graph.links().size() && reached == graph.agents()) {
    summary_.eigenvalue_selected = summary_.eigenvalue_full;
    summary_.lag_selected = summary_.lag_full;
  } else if (repeats && earlier->summary_.kept == summary_.kept && earlier->reached_ == reached_) {
    summary_.eigenvalue_selected = earlier->summary_.eigenvalue_selected;
    summary_.lag_selected = earlier->summary_.lag_selected;
  } else if (reached > 0) {
    const Graph selected = graph.with_links(summary_.kept).with_agents(reached_);
    const Plant part{masked(plant.gains, reached_), plant.self_weight};
    summary_.eigenvalue_selected = slowest_eigenvalue(selected, part);
    if (summary_.eigenvalue_selected) summary_.lag_selected = greatest_lag(selected, part);
  }
  if (!summary_.eigenvalue_full || (!summary_.eigenvalue_selected && reached > 0)) {
    summary_.notes.emplace_back(
        "an eigenvalue did not converge, or lies too close to its limit to tell, and is left out");
  }
  if (summary_.eigenvalue_full && (!summary_.lag_full || (summary_.eigenvalue_selected && !summary_.lag_selected)))
    summary_.notes.emplace_back("a lag did not converge, and is left out");
  if (has_outside_states_ || plan_->scenario.law == Law::own) {
    summary_.notes.emplace_back(
        "eigenvalues, lags and resting points are those of the paper's law, and estimates of settling are left out");
  } else if (plan_->scenario.plant) {
    summary_.notes.emplace_back(
        "eigenvalues and lags are those of the links, not of the plants, and estimates of settling are left out");
  } else if (!plan_->scenario.schedule.entries.empty()) {
    summary_.notes.emplace_back(
        "eigenvalues and lags are those of the mean weights, and estimates of settling are left out");
  } else if (!plan_->is_linear()) {
    summary_.notes.emplace_back("estimates of settling assume no speed limit, and are left out");
  } else if (is_comparable_ && first_error_ > plan_->tolerance) {
    add_estimates(plant);
  }
}

void PhaseReview::add_estimates(const Plant& plant) {
  const double shrinkage = plan_->tolerance / first_error_;
  // A second or so, and never much more than the run itself took.
  const double steps_run = (summary_.until - summary_.at) / plan_->step_length();
  const double most_cost = std::min(2e8, 1e5 + 10 * steps_run * static_cast<double>(plan_->graph().links().size()));
  if (rests_at_input_) {
    if (const auto steps = steps_of_limit({plan_->graph(), plant, plan_->rules.step}, shrinkage, most_cost))
      summary_.settling_limit = plan_->time_of(*steps);
  }
  if (!summary_.eigenvalue_full) return;
  const double decay =
      plant.self_weight ? *summary_.eigenvalue_full : 1 - plan_->rules.step * *summary_.eigenvalue_full;
  const double steps = std::ceil(std::log(shrinkage) / std::log(decay));
  if (steps > 0 && steps < static_cast<double>(endless))
    summary_.settling_estimate_full = plan_->time_of(static_cast<Step>(steps));
}

}  // namespace lento
