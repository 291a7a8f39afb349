#include <set>
#include <utility>

#include "runtime/analysis/baseline.hpp"
#include "runtime/analysis/report/digest.hpp"
#include "runtime/engine/swarm_watch.hpp"
#include "runtime/measure/phase_review.hpp"
#include "runtime/network/nearby.hpp"
#include "runtime/network/spectrum/lag.hpp"
#include "runtime/scenario/surroundings.hpp"
#include <lento/runtime/network/components.hpp>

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
        reviews_run_(digest.run.summary.phases.empty()),
        follows_places_(plan_.has_positions() ||
                        std::any_of(plan_.phases.begin(), plan_.phases.end(),
                                    [](const PlannedPhase& phase) { return !phase.path.empty(); })) {}

  void take(const Frame& frame, bool is_last) {
    const Step step = plan_.step_of(frame.time);
    const Eigen::MatrixXd states = states_of(frame, plan_.dimension);
    if (digest_.recorded.times.empty()) {
      model_states_ = states;
      open_phase(states);
    }
    // The state at a switch ends one phase and starts the next. If it was not recorded, the nearest ones stand in.
    while (step > next_switch()) switch_phase(previous_step_, previous_states_.size() > 0 ? previous_states_ : states);
    if (review_) review_->observe(step, states);
    if (plan_.scenario.plant)
      resting_ = agreed_resting_states(plan_, digest_.run.held_at(plan_.phases[phase_], frame.time));
    if (is_last || step == next_switch() || is_due(digest_.recorded, frame.time)) {
      replay_.advance_to(plan_.time_of(std::max<Step>(step - 1, 0)));
      plot(digest_.recorded, frame.time, states, resting_, replay_.condition().running);
    }
    follow_positions(frame.time, states, is_last);
    if (step == next_switch()) {
      switch_phase(step, states);
      if (resting_ && plan_.phases.size() < plotted_times && !plan_.scenario.plant)
        digest_.recorded.errors.push_back({frame.time, greatest_error(states, *resting_, replay_.condition().running)});
    }
    if (is_last) find_farthest(states);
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

  void find_farthest(const Eigen::MatrixXd& states) {
    if (!resting_) return;
    double greatest = 0;
    for (const AgentId agent : ids_where(replay_.condition().running, true)) {
      const double error = (states.col(agent) - resting_->col(agent)).cwiseAbs().maxCoeff();
      if (error > greatest) digest_.farthest = agent;
      greatest = std::max(greatest, error);
    }
  }

  /// Denser at the start of a phase, where a long one does its settling.
  [[nodiscard]] bool is_due(const Trajectories& plotted, double time) const {
    const double age = phase_ < densely_plotted_phases ? time - plan_.time_of(plan_.phases[phase_].at) : time;
    return plotted.times.empty() ||
           time - plotted.times.back() >= std::min(digest_.run.end_time / plotted_times, age / 20);
  }

  void plot(Trajectories& plotted, double time, const Eigen::MatrixXd& states,
            const std::optional<Eigen::MatrixXd>& resting, const Mask& running) const {
    if (plotted.times.size() > 3 * plotted_times && !is_due(plotted, time)) return;
    plotted.times.push_back(time);
    plotted.sampled.emplace_back(states(Eigen::all, digest_.sample));
    plotted.lowest.emplace_back(states.rowwise().minCoeff());
    plotted.highest.emplace_back(states.rowwise().maxCoeff());
    plotted.errors.push_back({time, resting ? greatest_error(states, *resting, running) : std::nan("")});
    if (!follows_places_) return;
    const PlannedPhase& phase = plan_.phases[phase_];
    const auto places = agreed_resting_states(plan_, digest_.run.held_at(phase, time));
    plotted.trailing.push_back({time, places ? greatest_error(states, *places, running) : std::nan("")});
  }

  /// Until it is well below the tolerance. There is none while the input moves or the leaders disagree.
  void plot_limit(const Eigen::MatrixXd& states) {
    const PlannedPhase& phase = plan_.phases[phase_];
    if (!phase.path.empty() || plan_.phases.size() >= plotted_times || !agreed_resting_states(plan_, phase)) return;
    const double first = greatest_error(states, *resting_, all_.running);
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
    const Condition& last = digest_.history.conditions[phase_];
    resting_ = resting_states(plan_, phase.held(), plan_.graph(), last.working(plan_.graph(), last.kept));
    if (reviews_run_)
      review_.emplace(plan_, phase, states, plan_.scenario.range ? Mask() : last.working(plan_.graph(), last.kept));
    if (!digest_.has_model()) return;
    plot_limit(states);
    model_resting_ = resting_states(plan_, phase.held(), plan_.graph(), all_.kept);
    model_.emplace(plan_, phase);
    digest_.baseline_settling.push_back(settle_model(states));
  }

  [[nodiscard]] std::optional<double> settle_model(Eigen::MatrixXd states) const {
    const double most_steps =
        settling_operations / static_cast<double>(plan_.phases.size()) / (model_->step_cost() + 200);
    const std::vector<PhaseSummary>& known = digest_.run.summary.phases;
    const bool is_hopeless = phase_ < known.size() &&
                             known[phase_].settling_estimate_full.value_or(0) / plan_.step_length() > 2 * most_steps;
    Step settled = 0;
    for (Step steps = 0; model_resting_ && !is_hopeless && static_cast<double>(steps) < most_steps;
         model_->advance(states, steps++)) {
      if (greatest_error(states, *model_resting_, all_.running) > plan_.tolerance) settled = steps + 1;
      if (settled <= steps && static_cast<double>(steps) >= plan_.phases[phase_].path_steps())
        return plan_.time_of(settled);
    }
    return std::nullopt;
  }

  void run_model_to(Step end) {
    if (!model_ || model_step_ != plan_.phases[phase_].at) return;
    for (; spent_ < baseline_operations; ++model_step_, spent_ += model_->step_cost() + 200) {
      const double time = plan_.time_of(model_step_);
      if (model_step_ == plan_.phases[phase_].at || model_step_ == end || is_due(digest_.baseline, time))
        plot(digest_.baseline, time, model_states_, model_resting_, all_.running);
      if (model_step_ >= end) return;
      model_->advance(model_states_, model_step_ - plan_.phases[phase_].at);
    }
  }

  void close_phase(Step step, const Eigen::MatrixXd& states) {
    run_model_to(std::min(next_switch(), plan_.step_of(digest_.run.end_time)));
    if (!review_) return name_the_counted();
    if (!digest_.has_model() && plan_.is_linear()) review_->note_outside_states();
    review_->close(step, states, plan_.graph(), digest_.history.conditions[phase_]);
    review_->add_slow_figures(nullptr);
    digest_.run.summary.phases.push_back(review_->summary());
  }

  /// Summaries from before 1.2 only count those that are down or cut off.
  void name_the_counted() const {
    if (phase_ >= digest_.run.summary.phases.size()) return;
    PhaseSummary& summary = digest_.run.summary.phases[phase_];
    if (summary.crashed_agents.size() + summary.cut_off_agents.size() == summary.crashed + summary.cut_off) return;
    const Graph& graph = plan_.graph();
    const Condition& last = digest_.history.conditions[phase_];
    const Mask reached =
        reachable(graph, Outgoing(graph), last.running_leaders(plan_.phases[phase_]), last.working(graph, last.intact));
    name_the_absent(plan_.network(), last.running, reached, summary);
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
  bool reviews_run_;
  bool follows_places_;
  std::size_t phase_ = 0;
  std::optional<PhaseReview> review_;
  std::optional<Eigen::MatrixXd> resting_;
  Step previous_step_ = 0;
  Eigen::MatrixXd previous_states_;
  std::optional<Baseline> model_;
  std::optional<Eigen::MatrixXd> model_resting_;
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
