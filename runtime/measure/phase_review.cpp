#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "agents/rules/rule.hpp"
#include "runtime/base/hurry.hpp"
#include "runtime/measure/phase_review.hpp"
#include "runtime/network/spectrum/lag.hpp"
#include "runtime/network/spectrum/sparse_solver.hpp"
#include <lento/runtime/network/components.hpp>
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

/// Those that have been struck so before `step`, and have not restarted since.
Mask struck_by(FaultKind kind, const Plan& plan, Step step) {
  Mask struck(plan.graph().agents());
  for (const PlannedEvent& event : plan.events) {
    if (event.at < step && (event.kind == kind || event.kind == FaultKind::restart))
      struck[event.agent] = event.kind == kind;
  }
  return struck;
}

/// Those whose errors count: they run, and are not stuck.
Mask counted_at(Step step, const Plan& plan, Mask running) {
  for (const AgentId agent : ids_where(struck_by(FaultKind::stuck, plan, step), true)) running[agent] = false;
  return running;
}

/// In a live run, agents may be lost with their process.
bool counts_all(const Plan& plan) { return plan.events.empty() && plan.scenario.timing != Timing::live; }

void note_falsehoods(const Plan& plan, Step step, PhaseSummary& summary) {
  const auto names_of = [&](FaultKind kind) {
    return list_some(plan.network().names_of(ids_where(struck_by(kind, plan, step), true)));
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

PhaseReview::PhaseReview(const Plan& plan, const PlannedPhase& phase, const Eigen::MatrixXd& states,
                         const Mask& final_links)
    : plan_(&plan), phase_(phase.held()), path_steps_(phase.path_steps()) {
  meter_.emplace(plan.tolerance,
                 final_links.empty() ? agreed_resting_states(plan, phase_) : solve_resting(plan.graph(), final_links),
                 counts_all(plan));
  if (!phase.path.empty() || plan.scenario.plant) moving_ = phase;
  errors_.emplace(states, plan.scenario.faults.noise != Noise());
  first_states_ = steadied(phase_.at, states);
  observe(phase_.at, states);
  if (rule_of(plan.rules.selection).drops_links && !agreed_resting_states(plan, phase_)) {
    summary_.notes.emplace_back(
        "the leaders disagree, so the agents rest at other points than they would with no selection");
  }
  summary_.at = plan.time_of(phase_.at);
  summary_.leaders = plan.network().names_of(phase_.agents());
}

std::optional<Eigen::MatrixXd> PhaseReview::places_at(Step step) const {
  if (!moving_ || !meter_->resting()) return std::nullopt;
  return agreed_resting_states(*plan_, plan_->held(*moving_, static_cast<double>(step - phase_.at) - waited_steps_));
}

Eigen::MatrixXd PhaseReview::steadied(Step step, const Eigen::MatrixXd& states) const {
  const std::optional<Eigen::MatrixXd> places = plan_->scenario.plant ? places_at(step) : std::nullopt;
  return places ? states - *places + *meter_->resting() : states;
}

void PhaseReview::observe(Step step, const Eigen::MatrixXd& states) {
  const std::optional<Eigen::MatrixXd>& resting = meter_->resting();
  const std::optional<Eigen::MatrixXd> places = places_at(step);
  if (resting) {
    errors_->observe_errors(states - (places ? *places : *resting));
  } else {
    errors_->observe_states(states);
  }
  if (places && plan_->scenario.plant) return meter_->observe(step, states - *places + *resting, link_changes_);
  meter_->observe(step, states, link_changes_);
}

bool PhaseReview::has_settled(Step step, const Graph& graph, const Condition& condition) {
  // Under the paper's law the greatest error only shrinks. A plant or a body may swing out again.
  constexpr Step least_steps = 8;
  constexpr Step swinging_divisor = 4;
  if (!meter_->resting()) renew_guess(graph, condition);
  const std::optional<Eigen::MatrixXd>& resting = meter_->resting() ? meter_->resting() : guess_.value().resting;
  if (!resting) return false;
  const Step last_outside =
      std::max(meter_->last_outside(*resting, counted_at(step, *plan_, condition.running)).step, phase_.at);
  const bool only_shrinks =
      plan_->is_linear() && plan_->scenario.faults.radio.is_perfect() && !plan_->scenario.send && meter_->resting();
  return step - last_outside > least_steps + (only_shrinks ? 0 : (step - phase_.at) / swinging_divisor);
}

void PhaseReview::review_errors(const Eigen::MatrixXd& resting, const Mask& counted) {
  constexpr double growth = 2;  // One plant alone overshoots by less.
  const Eigen::VectorXd peaks = errors_->peaks(meter_->resting() ? Eigen::MatrixXd(0 * resting) : resting);
  const std::vector<AgentId> agents = ids_where(counted, true);
  const AgentId worst = std::ranges::max(agents, {}, [&](AgentId agent) { return peaks[agent]; });
  summary_.peak_error = peaks[worst];
  summary_.steady_deviation = errors_->deviation(counted);
  if (!plan_->scenario.plant || plan_->scenario.plant->coupling != Coupling::direct) return;
  const double at_the_head = std::max({first_error_, peaks(phase_.agents()).maxCoeff(), plan_->tolerance});
  if (peaks[worst] > growth * at_the_head)
    warning_ = fmt::format(
        "errors grow along the chain: from {:.3g} at the start and the leaders to {:.3g} at agent {}, in the phase "
        "from {} s; "
        "coupling: estimate keeps them from growing exponentially",
        at_the_head, peaks[worst], in_quotes(plan_->network().names[worst]), summary_.at);
}

std::optional<Eigen::MatrixXd> PhaseReview::solve_resting(const Graph& graph, const Mask& kept) {
  try {
    return resting_states(*plan_, phase_, graph, kept);
  } catch (const Hurry::CutShort&) {
    is_cut_short_ = true;
    return std::nullopt;
  }
}

void PhaseReview::note_new_input(Step step, const PlannedPhase& phase) {
  phase_.leaders = phase.leaders;
  phase_.turn = phase.turn;
  path_steps_ = static_cast<double>(step - phase_.at);
  move_resting(step);
}

void PhaseReview::note_new_places(Step step, const std::vector<double>& offsets) {
  phase_.offsets = offsets;
  if (moving_) moving_->offsets = offsets;
  move_resting(step);
}

void PhaseReview::move_resting(Step step) {
  guess_.reset();
  // Leaders in opposite camps agree on 0 alone, so the meter may have to change its ways.
  std::optional<Eigen::MatrixXd> resting = agreed_resting_states(*plan_, phase_);
  if (resting.has_value() != meter_->resting().has_value()) {
    meter_.emplace(plan_->tolerance, resting, counts_all(*plan_));
    errors_.emplace(first_states_, plan_->scenario.faults.noise != Noise());
  }
  meter_->move_resting(std::move(resting), {step - 1, link_changes_});
}

void PhaseReview::review_settling(Step step, const Outside& last) {
  const Step settled = std::max(last.step + 1, phase_.at);
  if (settled > step) return;
  summary_.settling_time = plan_->time_of(settled - phase_.at);
  if (!last.is_certain)
    summary_.notes.emplace_back("the resting point moved a little late in the phase, so settling may have come sooner");
  const std::uint64_t changes = summary_.link_changes_after_settling = link_changes_ - last.link_changes;
  const bool goes_on = changes > 0 && 4 * (step - last_link_change_) <= step - settled;
  if (goes_on && !rule_of(plan_->rules.selection).comes_to_rest) {
    summary_.notes.push_back(fmt::format(
        "links keep changing: {} times in the {} steps after settling; under selection: lag they come to rest", changes,
        step - settled));
  }
}

Mask PhaseReview::survey(const Graph& graph, const Condition& condition) {
  reached_ =
      reachable(graph, Outgoing(graph), condition.running_leaders(phase_), condition.working(graph, condition.intact));
  Mask kept = condition.working(graph, condition.kept);
  for (const Link& link : graph.links()) {
    if (!reached_[link.source]) kept[graph.id_of(link)] = false;
  }
  return kept;
}

void PhaseReview::renew_guess(const Graph& graph, const Condition& condition) {
  const Mask kept = survey(graph, condition);
  if (!guess_ || guess_->kept != kept || guess_->link_changes != link_changes_)
    guess_ = {kept, link_changes_, solve_resting(graph, kept)};
}

void PhaseReview::make_room(const Eigen::MatrixXd& states, const Graph& graph, const Condition& condition) {
  renew_guess(graph, condition);
  meter_->thin(guess_->resting ? *guess_->resting : states);
}

void PhaseReview::close(Step step, const Eigen::MatrixXd& states, const Graph& graph, const Condition& condition) {
  summary_.kept = survey(graph, condition);
  summary_.until = plan_->time_of(step);
  name_the_absent(plan_->network(), condition.running, reached_, summary_);
  summary_.links_kept = count_of(summary_.kept);

  const std::optional<Eigen::MatrixXd> resting =
      meter_->resting() ? meter_->resting() : solve_resting(graph, summary_.kept);
  const Mask counted = counted_at(step, *plan_, condition.running);
  note_falsehoods(*plan_, step, summary_);
  if (!meter_->resting() && (plan_->scenario.plant || !plan_->scenario.schedule.entries.empty())) {
    summary_.notes.emplace_back(
        "with a plant or a schedule, settling and errors are measured only for leaders that agree");
  } else if (!resting) {
    summary_.notes.emplace_back(is_cut_short_ ? "settling is not measured, to end sooner"
                                              : "the resting point did not converge, so settling is not measured");
  } else if (count_of(counted) > 0) {
    first_error_ = greatest_error(first_states_, *resting, counted);
    summary_.final_error = greatest_error(steadied(step, states), *resting, counted);
    review_settling(step, meter_->last_outside(*resting, counted));
    review_errors(*resting, counted);
  }
  if (plan_->scenario.until_settled && step == plan_->steps && !summary_.settling_time)
    summary_.notes.push_back(fmt::format("it has not settled within the max_duration of {}", summary_.until));
  summary_.waited = waited_steps_ * plan_->step_length();
  if (path_steps_ + waited_steps_ > static_cast<double>(step - phase_.at))
    summary_.notes.emplace_back("the phase ends before its path does; settling is measured against the path's end");
  meter_.reset();
  errors_.reset();
  moving_.reset();
  guess_.reset();
  first_states_ = {};
  if (plan_->scenario.range) summary_.kept = {};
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
  } else if (path_steps_ == 0 && first_error_ > plan_->tolerance) {
    add_estimates(plant);
  }
}

void PhaseReview::add_estimates(const Plant& plant) {
  const double shrinkage = plan_->tolerance / first_error_;
  // A second or so, and never much more than the run itself took.
  const double steps_run = (summary_.until - summary_.at) / plan_->step_length();
  const double most_cost = std::min(2e8, 1e5 + 10 * steps_run * static_cast<double>(plan_->graph().links().size()));
  if (agreed_resting_states(*plan_, phase_)) {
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
