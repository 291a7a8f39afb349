#include <utility>

#include <fmt/format.h>

#include "agents/message_view.hpp"
#include "agents/rules/rule.hpp"
#include "runtime/base/hurry.hpp"
#include "runtime/base/resources.hpp"
#include "runtime/engine/recorder.hpp"
#include "runtime/scenario/links_in_range.hpp"
#include "runtime/scenario/scenario_keys.hpp"
#include <lento/runtime/log/output.hpp>

namespace lento {
namespace {

std::span<const double> flat(const Eigen::MatrixXd& states) {
  return {states.data(), static_cast<std::size_t>(states.size())};
}

constexpr const char* no_eigenvector_note =
    "the eigenvector did not converge, so no link is selected by it; use selection: probe";

bool lacks_eigenvector(const Plan& plan, const Order& order) {
  return rule_of(plan.rules.selection).needs_central_links && order.selected.size() != plan.graph().links().size();
}

std::string remedy_for_jam(const Scenario& scenario) {
  const char* remedy = !scenario.body ? "give them a body, so that they ask for room"
                       : scenario.place_choice == PlaceChoice::named
                           ? "set places: nearest, or name the places in the "
                             "order in which the bodies get there"
                           : "widen the passage, or clear away what stands in it";
  return std::string("agents are jammed at the end; if more time does not free them, ") + remedy;
}

}  // namespace

Recorder::Recorder(const Plan& plan, RecorderOptions options)
    : plan_(plan), options_(std::move(options)), links_(plan), stages_(plan.graph().agents()) {
  if (plan.has_positions() || options_.on_robots) swarm_.emplace(plan);
  if (options_.folder.empty()) return;
  start_run_folder(options_.folder, outline(Status::running), !plan.network().positions.empty());
  try {
    writer_.emplace(options_.folder, plan.network(), plan.dimension, plan.scenario.range.has_value(),
                    plan.scenario.body.has_value(), options_.sync);
    scenario_.emplace(plan, options_.folder, !options_.on_robots, options_.sync);
  } catch (const std::exception&) {
    Summary failed = outline(Status::failed);
    failed.failure = text_of(std::current_exception());
    write_summary(options_.folder, failed, options_.sync);
    throw;
  }
}

void Recorder::start(const Order& order, const Eigen::MatrixXd& states) {
  for (const std::string& note : plan_.scenario.notes) warn(note);
  states_ = states;
  if (plan_.scenario.body && estimates_.size() == 0) estimates_ = states - plan_.turned_offsets(order);
  open_phase(order);
  log_states();
  flush();
}

void Recorder::log(Event event) {
  event.time = time_;
  if (writer_) writer_->event(event);
  if (options_.observer.on_event) options_.observer.on_event(event);
}

void Recorder::log(EventKind kind, AgentId agent, AgentId source) {
  const std::vector<std::string>& names = plan_.network().names;
  log(source == nobody ? Event{.kind = kind, .agent = names[agent]}
                       : Event{.kind = kind, .source = names[source], .target = names[agent]});
}

void Recorder::save_phase(const PlannedPhase& phase) {
  if (!writer_) return;
  if (!phase.offsets.empty() && phase.offsets != order_.offsets) writer_->offsets(time_, phase.offsets);
  PlannedPhase planned = *phase_at(plan_.phases, step_);
  // Running the scenario again hands out the same places.
  if (plan_.scenario.place_choice == PlaceChoice::nearest || !planned.has_own_offsets) planned.offsets = phase.offsets;
  if (options_.on_robots || phase != planned) scenario_->put(phase);
}

void Recorder::open_phase(const Order& order) {
  PlannedPhase phase = static_cast<const PlannedPhase&>(order);
  phase.at = step_;
  phase.reselect = !meter_ || order.epoch != order_.epoch;
  save_phase(phase);
  order_ = order;
  const Rule& rule = rule_of(plan_.rules.selection);
  meter_.emplace(plan_, phase, plan_.events);
  const bool is_end_certain = (!rule.drops_links || rule.needs_central_links) && plan_.events.empty() &&
                              !order.is_new_input && order.path.empty() && !plan_.scenario.range &&
                              plan_.scenario.timing != Timing::live;
  if (is_end_certain) {
    Condition end(plan_.graph());
    if (!order.selected.empty()) end.kept = order.selected;
    meter_->expect_end({step_, states_, plan_.graph(), end});
  }
  meter_->observe(step_, states_);
  log({.kind = EventKind::leader_switch, .leaders = plan_.network().names_of(phase.agents())});
  if (lacks_eigenvector(plan_, order) && !options_.on_robots) warn(no_eigenvector_note);
}

void Recorder::with_moment(const std::function<void(const Moment&)>& action) const {
  links_.with_network([&](const Graph& graph, const Condition& now) { action({step_, states_, graph, now}); });
}

void Recorder::flush() {
  if (!writer_) return;
  scenario_->flush();
  writer_->flush();
}

void Recorder::close_phase() {
  with_moment([&](const Moment& end) { phases_.emplace_back(plan_, *meter_, end); });
  if (has_outside_states_) phases_.back().note_outside_states();
  PhaseSummary& summary = phases_.back().summary();
  const auto running_among = [&](const std::set<AgentId>& agents) {
    std::vector<std::string> names;
    for (const AgentId agent : agents) {
      if (running()[agent]) names.push_back(plan_.network().names[agent]);
    }
    return names;
  };
  if (lacks_eigenvector(plan_, order_) && !options_.on_robots) summary.notes.emplace_back(no_eigenvector_note);
  summary.jammed = running_among(jammed_);
  summary.blocked = running_among(blocked_);
  if (!summary.jammed.empty()) summary.notes.push_back(remedy_for_jam(plan_.scenario));
  if (rule_of(plan_.rules.selection).needs_word_to_prune) stages_.review(running(), order_.prune_at < step_, summary);
  if (plan_.rules.selection == Selection::own) stages_.review_guard(running(), summary);
}

void Recorder::note_fault(const PlannedEvent& event) {
  if (concerns_link(event.kind)) {
    links_.set_cut(event);
    return log(event.kind == FaultKind::cut ? EventKind::cut : EventKind::mend, event.agent, event.source);
  }
  if (!concerns_running(event.kind))
    log(event.kind == FaultKind::stuck ? EventKind::stuck : EventKind::lie, event.agent);
}

bool Recorder::has_settled() {
  bool has = false;
  with_moment([&](const Moment& now) { has = meter_->has_settled(now); });
  return has;
}

std::optional<double> Recorder::present_error() {
  std::optional<ErrorReading> reading;
  with_moment([&](const Moment& now) { reading = meter_->read(now); });
  return reading ? std::optional(reading->final_error) : std::nullopt;
}

void Recorder::note_outside_states() {
  if (!has_outside_states_) warn(std::string(outside_states_note));
  has_outside_states_ = true;
}

void Recorder::note_running(AgentId agent, bool running) {
  links_.set_running(agent, running);
  log(running ? EventKind::restart : EventKind::crash, agent);
}

void Recorder::note_new_host(AgentId agent) {
  stages_.set(agent, Observation::Kind::measuring);
  jammed_.erase(agent);
  blocked_.erase(agent);
  for (const AgentId source : links_.sources_of(agent))
    set_link(source, agent, plan_.scenario.range ? std::nullopt : std::optional(true));
}

void Recorder::set_link(AgentId source, AgentId target, std::optional<bool> kept) {
  const bool is_kept = kept.value_or(false);
  const bool has_changed = links_.set(source, target, kept) != is_kept;
  if (writer_ && (plan_.scenario.range || has_changed))
    writer_->link(time_, {source, target}, is_kept, kept.has_value());
  if (!has_changed) return;
  meter_->note_link_change(step_);
  if (!options_.observer.on_link) return;
  // On a fixed network it is the graph's own, whose id a subscriber may ask for.
  const Link in_range{source, target, weight_of(plan_, source, target)};
  options_.observer.on_link(time_, plan_.scenario.range ? in_range : *plan_.graph().find(source, target), is_kept);
}

void Recorder::note(const Observation& observation) {
  using Kind = Observation::Kind;
  const auto [agent, source, kind, step_in_block, value] = observation;
  switch (kind) {
    case Kind::kept:
    case Kind::dropped:
      return set_link(source, agent, kind == Kind::kept);
    case Kind::gone:
      return set_link(source, agent, std::nullopt);
    case Kind::jammed:
      jammed_.insert(agent);
      return log(EventKind::jammed, agent);
    case Kind::freed:
      jammed_.erase(agent);
      return log(EventKind::freed, agent);
    case Kind::blocked:
      blocked_.insert(agent);
      return log(EventKind::blocked, agent);
    case Kind::unblocked:
      blocked_.erase(agent);
      return log(EventKind::unblocked, agent);
    case Kind::silent:
    case Kind::heard:
      return log(kind == Kind::silent ? EventKind::silent : EventKind::heard, agent, source);
    case Kind::cut_off:
    case Kind::rejoined:
      return log(kind == Kind::cut_off ? EventKind::cut_off : EventKind::rejoined, agent);
    case Kind::waited:
      return meter_->note_waited(value);
    case Kind::late:
    case Kind::overrun:
      return lateness_.add(value, kind == Kind::overrun);
    case Kind::tempo:
      if (writer_) writer_->tempo(time_, {source, agent}, value);
      return;
    default:
      if (stages_.set(agent, kind)) log(EventKind::stop, agent);
  }
}

void Recorder::change_input(const Order& order) {
  order_.at = order.at;
  if (order.leaders == meter_->phase().leaders && order.turn == meter_->phase().turn) return;
  if (scenario_) scenario_->add_input(meter_->phase(), step_, order);
  meter_->note_new_input(step_, order);
}

void Recorder::change_places(const Order& order) {
  order_.offsets = order.offsets;
  if (writer_) writer_->offsets(time_, order.offsets);
  meter_->note_new_places(step_, order.offsets);
}

bool Recorder::is_anyone_jammed() const {
  return std::ranges::any_of(jammed_, [&](AgentId agent) -> bool { return running()[agent]; });
}

void Recorder::log_input() {
  if (!writer_ || !order_.wait || order_.path.empty()) return;
  const double steps = static_cast<double>(step_ - meter_->phase().at) - waited_steps();
  const Vector input = order_.input_of({.input = {}, .on_path = true}, steps);
  writer_->input(time_, waited_steps() * plan_.step_length(), axes_of(input), order_.turn_at(steps));
}

void Recorder::follow(const Order& order) {
  if (order.at != order_.at && order.is_new_input && order_.is_new_input && order.epoch == order_.epoch)
    change_input(order);
  if (order.at != order_.at) {
    close_phase();
    open_phase(order);
  }
  if (plan_.scenario.place_choice == PlaceChoice::nearest && order.offsets != order_.offsets) change_places(order);
  order_.prune_at = order.prune_at;
  if (order.prune_at == step_) log({.kind = EventKind::prune});
}

void Recorder::watch_positions() {
  for (Event& event : swarm_->observe(time_, states_, links_.condition().running_leaders(order_), links_))
    log(std::move(event));
  links_.count();
}

void Recorder::log_states() {
  if (swarm_) watch_positions();
  if (writer_ && plan_.records_states_at(step_)) {
    writer_->states(time_, flat(states_), flat(estimates_));
    written_step_ = step_;
  }
  if (options_.observer.on_states) options_.observer.on_states(time_, flat(states_));
}

void Recorder::advance(Step step, const Eigen::MatrixXd& states) {
  // How long the path has waited at a step is known only once that step has been taken.
  if (written_step_ == step_) log_input();
  time_ = plan_.time_of(step_ = step);
  meter_->observe(step, states_ = states);
  if (meter_->needs_room()) with_moment([&](const Moment& now) { meter_->make_room(now); });
  log_states();
}

Summary Recorder::outline(Status status) const {
  Summary summary{.status = status,
                  .processes = options_.processes,
                  .agents = plan_.graph().agents(),
                  .links = links_.most_links(),
                  .end_time = time_,
                  .has_range = plan_.scenario.range.has_value(),
                  .has_rounds_in_seconds = plan_.unit_of_time() != plan_.rules.dynamics,
                  .unit_of_time = plan_.unit_of_time()};
  if (!options_.on_robots) summary.traffic = traffic_;
  if (swarm_) swarm_->review(summary);
  return summary;
}

void Recorder::add_phases(Summary& summary, const std::function<bool()>& is_hurried) {
  const Hurry hurry(is_hurried);
  if (meter_) close_phase();
  const PhaseReview* earlier = nullptr;
  for (PhaseReview& phase : phases_) {
    phase.add_slow_figures(std::exchange(earlier, &phase));
    summary.phases.push_back(phase.summary());
    for (const std::string& warning : phase.warnings()) {
      if (std::ranges::count(summary.warnings, warning) == 0) summary.warnings.push_back(warning);
    }
  }
  if (plan_.scenario.until_settled && summary.status == Status::done && !summary.phases.back().settling_time) {
    summary.warnings.push_back(
        step_ == plan_.steps ? fmt::format("it has not settled within the max_duration of {}", time_)
                             : fmt::format("it has not settled, and ends at {} since the agents get no nearer", time_));
  }
}

void Recorder::close_tables() {
  if (written_step_ != step_ && meter_) writer_->states(time_, flat(states_), flat(estimates_));
  log_input();
  writer_->close_tables();
}

void Recorder::close_events(const Summary& summary) {
  writer_->event({.time = time_,
                  .kind = EventKind::end,
                  .message = summary.failure.empty() ? std::string(name_of(summary.status)) : summary.failure});
  writer_->close_events();
}

Summary Recorder::finish(Status status, std::string failure, const std::function<bool()>& hurry) {
  Summary summary = outline(status);
  summary.failure = std::move(failure);
  const auto fail = [&](const char* cause) {
    if (summary.status != Status::failed) summary.failure = cause;
    summary.status = Status::failed;
  };
  const auto attempt = [&](const auto& action) {
    try {
      action();
    } catch (const RunError& error) {
      fail(error.what());
    } catch (const std::bad_alloc&) {
      MemoryReserve::of_runs().release();
      fail(out_of_memory);
    }
  };
  if (writer_) {
    attempt([&] { scenario_->close(step_); });
    attempt([&] { close_tables(); });
    attempt([&] { close_events(summary); });
  }
  attempt([&] { add_phases(summary, hurry); });
  if (plan_.scenario.timing == Timing::live && !options_.on_robots) summary.live = lateness_.summary();
  if (!writer_) return summary;
  if (summary.status != Status::failed) attempt([&] { writer_->summary(summary); });
  // Writing the summary may be what has just failed.
  if (summary.status == Status::failed) attempt([&] { writer_->summary(summary); });
  return summary;
}

}  // namespace lento
