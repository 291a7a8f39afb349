#include <set>
#include <utility>

#include "runtime/analysis/baseline.hpp"
#include "runtime/analysis/errors.hpp"
#include "runtime/analysis/report/digest.hpp"
#include "runtime/engine/swarm_watch.hpp"
#include "runtime/measure/phase_review.hpp"
#include "runtime/network/nearby.hpp"
#include "runtime/network/spectrum/lag.hpp"
#include "runtime/scenario/surroundings.hpp"

namespace lento {
namespace {

constexpr std::size_t plotted_times = 400;
constexpr std::size_t densely_plotted_phases = 6;
constexpr double baseline_operations = 6e8;
constexpr double settling_operations = 1e8;

/// Everyone, or some leaders and an even spread of the others.
std::vector<AgentId> sample_of(const Plan& plan) {
  constexpr std::size_t most_agents = 60;
  constexpr std::size_t most_leaders = 8;
  constexpr std::size_t spread = 24;
  const std::size_t agents = plan.graph().agents();
  std::set<AgentId> sample;
  for (const PlannedPhase& phase : plan.phases) {
    for (std::size_t index = 0; index < phase.leaders.size() && sample.size() < most_leaders; ++index)
      sample.insert(phase.leaders[index].agent);
  }
  const std::size_t count = agents <= most_agents ? agents : spread;
  for (std::size_t index = 0; index < count; ++index)
    sample.insert(static_cast<AgentId>((2 * index + 1) * agents / (2 * count)));
  return {sample.begin(), sample.end()};
}

/// Follows the recorded frames, with the baseline stepping along.
class Digester {
 public:
  explicit Digester(Digest& digest)
      : digest_(digest),
        plan_(digest.run.plan),
        replay_(digest.run),
        all_(plan_.graph()),
        errors_(digest.run),
        reviews_run_(digest.run.summary.phases.empty()) {}

  void take(const Frame& frame, bool is_last) {
    const Step step = plan_.step_of(frame.time);
    const Eigen::MatrixXd states = states_of(frame, plan_.dimension);
    if (digest_.recorded.times.empty()) {
      model_states_ = states;
      open_phase(states);
    }
    // The state at a switch ends one phase and starts the next. If it was not recorded, the nearest ones stand in.
    while (step > next_switch()) switch_phase(previous_step_, previous_states_.size() > 0 ? previous_states_ : states);
    ErrorMeter& meter = errors_.meter_at(frame.time);
    if (reviews_run_) meter.observe(step, states);
    if (is_last || step == next_switch() || is_due(digest_.recorded, frame.time))
      plot(digest_.recorded, step, states, meter);
    follow_positions(frame.time, states, is_last);
    if (step == next_switch()) {
      switch_phase(step, states);
      if (plan_.phases.size() < plotted_times)
        digest_.recorded.errors.push_back({frame.time, errors_.meter_at(frame.time).greatest_error(step, states)});
    }
    if (is_last) find_farthest(errors_.meter_at(frame.time).errors(step, states));
    if (is_last) close_phase(step, states);
    if (next_switch() != endless) previous_states_ = states;
    previous_step_ = step;
  }

 private:
  [[nodiscard]] Step next_switch() const {
    return phase_ + 1 < plan_.phases.size() ? plan_.phases[phase_ + 1].at : endless;
  }

  void follow_positions(double time, const Eigen::MatrixXd& states, bool is_last) {
    if (digest_.film && (is_last || digest_.film->wants(time))) {
      replay_.advance_to(plan_.time_of(std::max<Step>(plan_.step_of(time) - 1, 0)));
      digest_.film->add(time, states, replay_);
    }
    if (states.cols() < 2 || !(plan_.has_positions() || (digest_.film && digest_.run.summary.closest_distance))) return;
    const Pair pair = closest_pair(squeezed(plan_, states));
    closest_ = std::min(closest_, pair.distance);
    if (Summary& summary = digest_.run.summary;
        reviews_run_ && pair.distance < summary.closest_distance.value_or(HUGE_VAL)) {
      summary.closest_distance = pair.distance;
      summary.closest_agents = plan_.network().names_of(std::vector{pair.one, pair.other});
      summary.closest_at = time;
    }
    if (is_last || digest_.closest.empty() || time - digest_.closest.back().x >= digest_.run.end_time / plotted_times)
      digest_.closest.push_back({time, std::exchange(closest_, HUGE_VAL)});
  }

  void find_farthest(const Eigen::MatrixXd& errors) {
    double greatest = 0;
    for (AgentId agent = 0; agent < errors.cols(); ++agent) {
      if (const double error = errors.col(agent).cwiseAbs().maxCoeff(); error > greatest) {
        digest_.farthest = agent;
        greatest = error;
      }
    }
  }

  /// Denser at the start of a phase, where a long one does its settling.
  [[nodiscard]] bool is_due(const Trajectories& plotted, double time) const {
    const double age = phase_ < densely_plotted_phases ? time - plan_.time_of(plan_.phases[phase_].at) : time;
    return plotted.times.empty() ||
           time - plotted.times.back() >= std::min(digest_.run.end_time / plotted_times, age / 20);
  }

  void plot(Trajectories& plotted, Step step, const Eigen::MatrixXd& states, ErrorMeter& meter) const {
    const double time = plan_.time_of(step);
    if (plotted.times.size() > 3 * plotted_times && !is_due(plotted, time)) return;
    plotted.times.push_back(time);
    plotted.sampled.emplace_back(states(Eigen::all, digest_.sample));
    plotted.lowest.emplace_back(states.rowwise().minCoeff());
    plotted.highest.emplace_back(states.rowwise().maxCoeff());
    plotted.errors.push_back({time, meter.greatest_error(step, states)});
  }

  /// From the `first` error until it is well below the tolerance.
  void plot_limit(double first) {
    const PlannedPhase& phase = plan_.phases[phase_];
    if (!phase.path.empty() || plan_.phases.size() >= plotted_times) return;
    SettlingLimit limit(plan_.graph(), plan_.plant_of(phase), plan_.rules.step);
    const double most_steps = settling_operations / static_cast<double>(plan_.phases.size()) / (limit.step_cost() + 20);
    const Step end =
        std::min({next_switch(), plan_.step_of(digest_.run.end_time), phase.at + static_cast<Step>(most_steps)});
    double error = first;
    for (Step step = phase.at, due = step; step <= end && error > plan_.tolerance / 1e4;
         ++step, error = first * limit.advance()) {
      if (step < due && step < end) continue;
      digest_.limit.push_back({plan_.time_of(step), error});
      due = step + (step - phase.at) / 20;
    }
    digest_.limit.push_back({0, std::nan("")});
  }

  void open_phase(const Eigen::MatrixXd& states) {
    const PlannedPhase& phase = plan_.phases[phase_];
    errors_.open(phase_);
    ErrorMeter& meter = errors_.meter_at(plan_.time_of(phase.at));
    if (reviews_run_) meter.observe(phase.at, states);
    digest_.rests_at_input.push_back(meter.rests_at_input());
    if (!digest_.has_model()) return;
    if (meter.rests_at_input()) plot_limit(meter.greatest_error(phase.at, states));
    model_.emplace(plan_, phase);
    model_meter_.emplace(plan_, phase, std::span<const PlannedEvent>())
        .expect_end({plan_.step_of(digest_.run.end_of_phase(phase_)), states, plan_.graph(), all_});
    digest_.baseline_settling.push_back(meter.rests_at_input() ? settle_model(states) : std::nullopt);
  }

  /// Once the input is still, the model's greatest error only shrinks.
  [[nodiscard]] std::optional<double> settle_model(Eigen::MatrixXd states) {
    const double most_steps =
        settling_operations / static_cast<double>(plan_.phases.size()) / (model_->step_cost() + 200);
    const std::vector<PhaseSummary>& known = digest_.run.summary.phases;
    const bool is_hopeless = phase_ < known.size() &&
                             known[phase_].settling_estimate_full.value_or(0) / plan_.step_length() > 2 * most_steps;
    for (Step steps = 0; !is_hopeless && static_cast<double>(steps) < most_steps; model_->advance(states, steps++)) {
      const Step step = plan_.phases[phase_].at + steps;
      if (step >= model_meter_->still_from() && model_meter_->greatest_error(step, states) <= plan_.tolerance)
        return plan_.time_of(steps);
    }
    return std::nullopt;
  }

  void run_model_to(Step end) {
    if (!model_ || model_step_ != plan_.phases[phase_].at) return;
    for (; spent_ < baseline_operations; ++model_step_, spent_ += model_->step_cost() + 200) {
      const double time = plan_.time_of(model_step_);
      if (model_step_ == plan_.phases[phase_].at || model_step_ == end || is_due(digest_.baseline, time))
        plot(digest_.baseline, model_step_, model_states_, *model_meter_);
      if (model_step_ >= end) return;
      model_->advance(model_states_, model_step_ - plan_.phases[phase_].at);
    }
  }

  void close_phase(Step step, const Eigen::MatrixXd& states) {
    run_model_to(std::min(next_switch(), plan_.step_of(digest_.run.end_time)));
    if (!reviews_run_) return name_the_counted();
    PhaseReview review(plan_, errors_.meter_at(plan_.time_of(step)),
                       {step, states, plan_.graph(), digest_.history.conditions[phase_]});
    if (!digest_.has_model() && plan_.is_linear()) review.note_outside_states();
    review.add_slow_figures(nullptr);
    digest_.run.summary.phases.push_back(review.summary());
  }

  /// Summaries from before 1.2 only count those that are down or cut off.
  void name_the_counted() const {
    if (phase_ >= digest_.run.summary.phases.size()) return;
    PhaseSummary& summary = digest_.run.summary.phases[phase_];
    if (summary.crashed_agents.size() + summary.cut_off_agents.size() == summary.crashed + summary.cut_off) return;
    const Condition& last = digest_.history.conditions[phase_];
    name_the_absent(plan_.network(), last.running, last.reached(plan_.graph(), plan_.phases[phase_]), summary);
  }

  void switch_phase(Step step, const Eigen::MatrixXd& states) {
    close_phase(step, states);
    ++phase_;
    open_phase(states);
  }

  Digest& digest_;
  const Plan& plan_;
  Replay replay_;
  Condition all_;
  LoggedErrors errors_;
  bool reviews_run_;  ///< Whether the summary lacks its phases, as that of a killed run does.
  std::size_t phase_ = 0;
  Step previous_step_ = 0;
  Eigen::MatrixXd previous_states_;
  std::optional<Baseline> model_;
  std::optional<ErrorMeter> model_meter_;
  Eigen::MatrixXd model_states_;
  Step model_step_ = 0;
  double spent_ = 0;
  double closest_ = HUGE_VAL;
};

}  // namespace

bool Digest::has_model() const {
  return run.plan.is_linear() && std::ranges::count(history.notes, outside_states_note) == 0;
}

Digest::Digest(const std::filesystem::path& folder)
    : run(folder), excerpt(run.plan), history(run, excerpt), sample(sample_of(run.plan)) {
  StatesReader states = run.states();
  Frame frame;
  if (!states.next(frame))
    throw InputError({folder.string()}, "no whole set of states was recorded", "run the scenario again");
  if (run.is_in_space()) film.emplace(run);
  Digester digester(*this);
  for (Frame next; states.next(next); std::swap(frame, next)) digester.take(frame, false);
  digester.take(frame, true);
  run.summary.agents = run.plan.graph().agents();
  run.summary.has_range = run.plan.scenario.range.has_value();
  if (!run.summary.has_range) run.summary.links = run.plan.graph().links().size();
  run.summary.unit_of_time = run.plan.unit_of_time();
  // A run that was killed has written no warnings, nor has one of an earlier release.
  if (const auto& least = run.summary.closest_distance;
      run.summary.warnings.empty() && least && breaks_spacing(run.plan, *least))
    run.summary.warnings.push_back(spacing_warning(run.plan, *least, "two agents"));
}

}  // namespace lento
