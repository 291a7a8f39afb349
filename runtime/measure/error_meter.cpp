#include <algorithm>
#include <cmath>

#include "runtime/base/hurry.hpp"
#include "runtime/measure/error_meter.hpp"
#include "runtime/network/spectrum/resting_point.hpp"

namespace lento {
namespace {

/// Up to the last point that differs from the one before.
double moving_steps_of(const PlannedPhase& phase) {
  const auto turn_of = [&](const PlannedWaypoint& point) { return point.turn.value_or(phase.turn.value_or(0)); };
  const auto differ = [&](const PlannedWaypoint& one, const PlannedWaypoint& other) {
    return one.input != other.input || turn_of(one) != turn_of(other);
  };
  const auto last_move = std::adjacent_find(phase.path.rbegin(), phase.path.rend(), differ);
  return last_move == phase.path.rend() ? 0 : last_move->steps;
}

/// For each agent the greatest magnitude on any axis, or 0 if it does not count.
Eigen::VectorXd magnitudes(const Eigen::MatrixXd& values, const Mask& counted) {
  Eigen::VectorXd greatest = values.cwiseAbs().colwise().maxCoeff();
  for (const AgentId agent : ids_where(counted, false)) greatest[agent] = 0;
  return greatest;
}

}  // namespace

Mask struck_by(FaultKind kind, std::span<const PlannedEvent> events, AgentId agents, Step step) {
  Mask struck(agents);
  for (const PlannedEvent& event : events) {
    if (event.at < step && (event.kind == kind || event.kind == FaultKind::restart))
      struck[event.agent] = event.kind == kind;
  }
  return struck;
}

ErrorMeter::ErrorMeter(const Plan& plan, PlannedPhase phase, std::span<const PlannedEvent> events)
    : plan_(plan),
      phase_(std::move(phase)),
      events_(events),
      moving_steps_(moving_steps_of(phase_)),
      last_change_(phase_.at) {
  start_afresh();
}

void ErrorMeter::start_afresh() {
  leaders_agree_ = rests_at_input_ = lento::leaders_agree(plan_, phase_);
  const bool may_be_held_off =
      has_resting_equation(plan_) && std::ranges::count(events_, FaultKind::stuck, &PlannedEvent::kind) > 0;
  known_shift_.reset();
  if (leaders_agree_ && !may_be_held_off) known_shift_ = Eigen::MatrixXd::Zero(plan_.dimension, plan_.graph().agents());
  // In a live run, agents may be lost with their process.
  const bool counts_all = events_.empty() && plan_.scenario.timing != Timing::live;
  settling_.emplace(plan_.tolerance, counts_all);
  statistics_.reset();
}

Step ErrorMeter::still_from() const {
  const double path_end = moving_steps_ > 0 ? std::ceil(moving_steps_ + waited_steps_) : 0;
  return std::max(last_change_, phase_.at + static_cast<Step>(std::min(path_end, static_cast<double>(endless))));
}

PlannedPhase ErrorMeter::held_at(Step step) const {
  return plan_.held(phase_, static_cast<double>(step - phase_.at) - waited_steps_);
}

const Eigen::MatrixXd& ErrorMeter::places_at(Step step) {
  const double steps = static_cast<double>(step - phase_.at) - waited_steps_;
  const double progress = plan_.scenario.plant ? steps : std::clamp(steps, 0.0, phase_.path_steps());
  if (progress == places_progress_) return places_;
  places_progress_ = progress;
  const PlannedPhase held = held_at(step);
  std::optional<Eigen::MatrixXd> agreed = leaders_agree_ ? agreed_resting_states(plan_, held) : std::nullopt;
  places_ = agreed ? std::move(*agreed) : plan_.turned_offsets(held);
  if (known_shift_) places_ += *known_shift_;
  return places_;
}

Mask ErrorMeter::counted_at(const Moment& now) const {
  Mask counted = now.condition.running;
  for (const AgentId agent : ids_where(struck_by(FaultKind::stuck, events_, now.graph.agents(), now.step), true))
    counted[agent] = false;
  return counted;
}

// A stuck agent is a leader that listens to nobody, and whose input is where it is.
std::optional<Eigen::MatrixXd> ErrorMeter::solve_shift(const Moment& now, Mask links, const Mask& stuck) {
  Plant law = plan_.plant_of(phase_);
  Eigen::MatrixXd inputs = Eigen::MatrixXd::Zero(plan_.dimension, now.graph.agents());
  if (!leaders_agree_) {
    const PlannedPhase held = held_at(now.step);
    for (const PlannedLeader& leader : held.leaders) inputs.col(leader.agent) = to_vector(leader.input);
  }
  for (const AgentId agent : ids_where(stuck, true)) {
    law.gains[agent] = 1;
    inputs.col(agent) = now.states.col(agent) - places_at(now.step).col(agent);
    for (const Link& link : now.graph.links_into(agent)) links[now.graph.id_of(link)] = false;
  }
  try {
    return resting_point(now.graph.with_links(links), law, inputs);
  } catch (const Hurry::CutShort&) {
    is_cut_short_ = true;
    return std::nullopt;
  }
}

const std::optional<Eigen::MatrixXd>& ErrorMeter::missing_shift(const Moment& now) {
  if (known_shift_ && !solved_.shift) solved_.shift = Eigen::MatrixXd::Zero(plan_.dimension, now.graph.agents());
  if (known_shift_ || !is_measurable()) return solved_.shift;
  Mask links = now.condition.carrying(now.graph, now.condition.reached(now.graph, phase_));
  Mask stuck = struck_by(FaultKind::stuck, events_, now.graph.agents(), now.step);
  if (links != solved_.links || stuck != solved_.stuck) {
    std::optional<Eigen::MatrixXd> shift = solve_shift(now, links, stuck);
    solved_ = {std::move(links), std::move(stuck), std::move(shift)};
    rests_at_input_ =
        leaders_agree_ && solved_.shift && magnitudes(*solved_.shift, counted_at(now)).maxCoeff() <= plan_.tolerance;
  }
  return solved_.shift;
}

void ErrorMeter::expect_end(const Moment& end) {
  counted_ = counted_at(end);
  if (!known_shift_) known_shift_ = missing_shift(end);
  solved_ = {};
  places_progress_ = -1;
}

Eigen::MatrixXd ErrorMeter::errors(Step step, const Eigen::MatrixXd& states) {
  Eigen::MatrixXd errors = states - places_at(step);
  for (AgentId agent = 0; agent < errors.cols(); ++agent) {
    if (!known_shift_ || !counted_[agent]) errors.col(agent).setConstant(std::nan(""));
  }
  return errors;
}

double ErrorMeter::greatest_error(Step step, const Eigen::MatrixXd& states) {
  return errors(step, states).cwiseAbs().maxCoeff<Eigen::PropagateNumbers>();
}

void ErrorMeter::observe(Step step, const Eigen::MatrixXd& states) {
  if (!is_measurable()) return;
  const auto deviations = states - places_at(step);
  if (!statistics_) {
    statistics_.emplace(states, plan_.scenario.faults.noise != Noise());
    first_deviations_ = deviations;
  }
  const Step still = still_from();
  if (step <= still) link_changes_when_still_ = link_changes_;
  if (known_shift_) {
    statistics_->observe_errors(deviations);
    if (step >= still) settling_->observe_errors(step, deviations, link_changes_);
  } else {
    statistics_->observe_states(deviations);
    if (step >= still) settling_->observe_states(step, deviations, link_changes_);
  }
}

void ErrorMeter::note_link_change(Step step) {
  ++link_changes_;
  last_link_change_ = step;
  solved_.stuck.clear();  // With a range, the same mask may now stand for other links.
}

void ErrorMeter::note_new_input(Step step, const PlannedPhase& phase) {
  phase_.leaders = phase.leaders;
  phase_.turn = phase.turn;
  // Leaders in opposite camps agree on 0 alone.
  if (lento::leaders_agree(plan_, phase_) != leaders_agree_) start_afresh();
  solved_ = {};
  note_new_places(step, phase_.offsets);
}

void ErrorMeter::note_new_places(Step step, const std::vector<double>& offsets) {
  phase_.offsets = offsets;
  places_progress_ = -1;
  last_change_ = step;
  link_changes_when_still_ = link_changes_;
}

void ErrorMeter::make_room(const Moment& now) {
  const std::optional<Eigen::MatrixXd>& shift = missing_shift(now);
  settling_->thin(shift ? *shift : now.states - places_at(now.step));
}

Outside ErrorMeter::last_outside(const Eigen::MatrixXd& shift, const Mask& counted) const {
  const Outside last = settling_->last_outside(shift, counted);
  return last.step >= still_from() ? last : Outside{still_from() - 1, link_changes_when_still_};
}

std::optional<ErrorReading> ErrorMeter::read(const Moment& now) {
  const Mask counted = counted_at(now);
  const std::optional<Eigen::MatrixXd>& shift = missing_shift(now);
  if (!shift || !statistics_ || std::ranges::count(counted, true) == 0) return std::nullopt;
  ErrorReading reading;
  reading.first_error = magnitudes(first_deviations_ - *shift, counted).maxCoeff();
  reading.final_error = magnitudes(now.states - places_at(now.step) - *shift, counted).maxCoeff(&reading.farthest);
  reading.peaks = magnitudes(statistics_->peaks(*shift), counted);
  reading.steady_deviation = statistics_->deviation(counted);
  const Outside last = last_outside(*shift, counted);
  if (last.step < now.step) reading.settled_at = last.step + 1;
  reading.is_settling_exact = last.is_certain;
  reading.link_changes_after_settling = link_changes_ - last.link_changes;
  return reading;
}

bool ErrorMeter::has_settled(const Moment& now) {
  // Under the paper's law the greatest error only shrinks. A plant or a body may swing out again.
  constexpr Step least_steps = 8;
  constexpr Step swinging_divisor = 4;
  const std::optional<Eigen::MatrixXd>& shift = missing_shift(now);
  if (!shift) return false;
  const Step since = std::max(last_outside(*shift, counted_at(now)).step, phase_.at);
  const bool only_shrinks =
      plan_.is_linear() && plan_.scenario.faults.radio.is_perfect() && !plan_.scenario.send && known_shift_;
  return now.step - since > least_steps + (only_shrinks ? 0 : (now.step - phase_.at) / swinging_divisor);
}

}  // namespace lento
