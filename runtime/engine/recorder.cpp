#include <utility>

#include <fmt/format.h>

#include "agents/rules/rule.hpp"
#include "runtime/base/hurry.hpp"
#include "runtime/base/resources.hpp"
#include "runtime/engine/recorder.hpp"
#include "runtime/scenario/links_in_range.hpp"
#include <lento/runtime/log/output.hpp>

namespace lento {
namespace {

std::span<const double> flat(const Eigen::MatrixXd& states) {
  return {states.data(), static_cast<std::size_t>(states.size())};
}

}  // namespace

Recorder::Recorder(const Plan& plan, RecorderOptions options)
    : plan_(plan),
      options_(std::move(options)),
      condition_(plan.graph()),
      located_(plan.graph().agents(), true),
      stages_(plan.graph().agents(), Observation::Kind::measuring) {
  if (plan.scenario.range) links_.emplace(plan.graph().agents());
  if (plan.has_positions() || options_.on_robots) swarm_.emplace(plan);
  if (options_.folder.empty()) return;
  writer_.emplace(options_.folder, plan.network(), plan.dimension, links_.has_value());
  scenario_.emplace(plan, options_.folder, !options_.on_robots);
  writer_->summary(outline(Status::running));
}

void Recorder::start(const Order& order, const Eigen::MatrixXd& states) {
  for (const std::string& note : plan_.scenario.notes) warn(note);
  states_ = states;
  unlocated_ = ids_where(located_, false);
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

void Recorder::open_phase(const Order& order) {
  const PlannedPhase phase{step_, order.gain, order.leaders, phases_.empty() || order.epoch != order_.epoch,
                           order.path};
  order_ = order;
  if (scenario_ && (options_.on_robots || phase != *phase_at(plan_.phases, step_))) scenario_->put(phase);
  const Rule& rule = rule_of(plan_.rules.selection);
  const bool is_fixed = (!rule.drops_links || rule.needs_central_links) && plan_.events.empty() &&
                        !order.is_new_input && !links_ && plan_.scenario.timing != Timing::live;
  const Mask all_links(plan_.graph().links().size(), true);
  const Mask& selected = order.selected.empty() ? all_links : order.selected;
  PhaseSummary& summary = phases_.emplace_back(plan_, phase, states_, is_fixed ? selected : Mask()).summary();
  log({.kind = EventKind::leader_switch, .leaders = summary.leaders});
  if (rule.needs_central_links && !options_.on_robots && order.selected.size() != all_links.size())
    warn(summary.notes.emplace_back(
        "the eigenvector did not converge, so no link is selected by it; use selection: probe"));
}

void Recorder::flush() {
  if (!writer_) return;
  scenario_->flush();
  writer_->flush();
}

std::uint64_t Recorder::count_in(Observation::Kind stage) const {
  std::uint64_t count = 0;
  for (AgentId agent = 0; agent < stages_.size(); ++agent)
    count += stages_[agent] == stage && condition_.running[agent] ? 1U : 0U;
  return count;
}

void Recorder::with_network(const std::function<void(const Graph&, const Condition&)>& action) const {
  if (!links_) return action(plan_.graph(), condition_);
  const Graph graph = links_->graph(plan_);
  action(graph, links_->condition(graph, condition_.running));
}

void Recorder::close_phase() {
  with_network([&](const Graph& graph, const Condition& now) { phases_.back().close(step_, states_, graph, now); });
  PhaseSummary& summary = phases_.back().summary();
  for (const AgentId agent : jammed_) {
    if (condition_.running[agent]) summary.jammed.push_back(plan_.network().names[agent]);
  }
  if (rule_of(plan_.rules.selection).needs_word_to_prune) review_tempo(summary);
}

void Recorder::review_tempo(PhaseSummary& summary) const {
  const std::uint64_t measuring = count_in(Observation::Kind::measuring);
  const bool pruned = order_.prune_at < step_;
  summary.held_back = count_in(Observation::Kind::held_back);
  summary.without_evidence = count_in(Observation::Kind::no_evidence) + (pruned ? measuring : 0);
  if (!pruned)
    summary.notes.push_back(fmt::format(
        "the phase ended before pruning, with {} agents still measuring; make it longer, raise epsilon, or use probe",
        measuring));
  if (summary.held_back > 0)
    summary.notes.push_back(
        fmt::format("the guard held {} agents back, which keep all their links", summary.held_back));
  if (summary.without_evidence > 0)
    summary.notes.push_back(
        fmt::format("{} agents had no evidence, and keep all their links", summary.without_evidence));
}

void Recorder::note_link_fault(const PlannedEvent& event) {
  if (links_) links_->set_cut(event.source, event.agent, event.kind == FaultKind::cut);
  if (!links_) condition_.intact[event.link] = event.kind == FaultKind::mend;
  log(event.kind == FaultKind::cut ? EventKind::cut : EventKind::mend, event.agent, event.source);
}

void Recorder::note_running(AgentId agent, bool running) {
  condition_.running[agent] = running;
  log(running ? EventKind::restart : EventKind::crash, agent);
}

void Recorder::note_new_host(AgentId agent) {
  stages_[agent] = Observation::Kind::measuring;
  jammed_.erase(agent);
  while (links_ && !links_->into(agent).empty()) set_link(links_->into(agent).back().source, agent, std::nullopt);
  for (const Link& link : links_ ? std::span<const Link>() : plan_.graph().links_into(agent))
    set_link(link.source, agent, true);
}

void Recorder::set_link(AgentId source, AgentId target, std::optional<bool> kept) {
  const bool is_kept = kept.value_or(false);
  const Link in_range{source, target, links_ ? weight_of(plan_, source, target) : 0};
  const Link& link = links_ ? in_range : *plan_.graph().find(source, target);
  const bool was_kept = links_ ? links_->set(source, target, kept) : bool{condition_.kept[plan_.graph().id_of(link)]};
  if (writer_ && (links_ || is_kept != was_kept)) writer_->link(time_, link, is_kept, kept.has_value());
  if (is_kept == was_kept) return;
  if (!links_) condition_.kept[plan_.graph().id_of(link)] = is_kept;
  phases_.back().note_link_change(step_);
  if (options_.observer.on_link) options_.observer.on_link(time_, link, is_kept);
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
    case Kind::silent:
    case Kind::heard:
      return log(kind == Kind::silent ? EventKind::silent : EventKind::heard, agent, source);
    case Kind::cut_off:
    case Kind::rejoined:
      return log(kind == Kind::cut_off ? EventKind::cut_off : EventKind::rejoined, agent);
    case Kind::late:
    case Kind::overrun:
      return lateness_.add(value, kind == Kind::overrun);
    case Kind::tempo:
      if (writer_) writer_->tempo(time_, {source, agent}, value);
      return;
    default:
      if (std::exchange(stages_[agent], kind) != Kind::held_back && kind == Kind::stopped) log(EventKind::stop, agent);
  }
}

void Recorder::change_input(const Order& order) {
  order_.at = order.at;
  if (order.leaders == phases_.back().phase().leaders) return;
  if (scenario_) scenario_->add_input(phases_.back().phase(), step_, order.leaders[0].input);
  phases_.back().note_new_input(step_, order);
}

void Recorder::follow(const Order& order) {
  if (order.at != order_.at && order.is_new_input && order_.is_new_input && order.epoch == order_.epoch)
    change_input(order);
  if (order.at != order_.at) {
    close_phase();
    open_phase(order);
  }
  order_.prune_at = order.prune_at;
  if (order.prune_at == step_) log({.kind = EventKind::prune});
}

void Recorder::watch_spacing(const Pair& closest) {
  if (!breaks_spacing(plan_, closest.distance) || (breach_ && breach_->pair.distance <= closest.distance)) return;
  const std::vector<std::string>& names = plan_.network().names;
  if (!breach_)
    warn(fmt::format("agents {} and {} are closer than the spacing", in_quotes(names[closest.one]),
                     in_quotes(names[closest.other])));
  breach_ = {closest, time_};
}

std::vector<std::string> Recorder::warnings() const {
  if (!breach_) return {};
  const std::vector<std::string>& names = plan_.network().names;
  const std::string who = fmt::format("at time {:.9g}, agents {} and {}", breach_->time,
                                      in_quotes(names[breach_->pair.one]), in_quotes(names[breach_->pair.other]));
  return {spacing_warning(plan_, breach_->pair.distance, who)};
}

void Recorder::watch_unlocated() {
  for (const AgentId agent : unlocated_) {
    if (located_[agent]) located_late_.push_back({plan_.network().names[agent], time_});
  }
  std::erase_if(unlocated_, [&](AgentId agent) -> bool { return located_[agent]; });
}

void Recorder::watch_positions() {
  watch_unlocated();
  swarm_->observe(states_, located_);
  if (swarm_->closest()) watch_spacing(*swarm_->closest());
  if (!links_) return;
  links_->count();
  const auto [split_off, reunited] =
      swarm_->check_reach(states_, condition_.running_leaders(order_), condition_.running, *links_);
  if (!split_off.empty()) log({.kind = EventKind::split, .agents = plan_.network().names_of(split_off)});
  if (!reunited.empty()) log({.kind = EventKind::reunion, .agents = plan_.network().names_of(reunited)});
}

void Recorder::log_states() {
  if (swarm_) watch_positions();
  if (writer_ && plan_.records_states_at(step_)) {
    writer_->states(time_, flat(states_));
    written_step_ = step_;
  }
  if (options_.observer.on_states) options_.observer.on_states(time_, flat(states_));
}

void Recorder::advance(Step step, const Eigen::MatrixXd& states) {
  time_ = plan_.time_of(step_ = step);
  phases_.back().observe(step, states_ = states);
  if (phases_.back().needs_room())
    with_network([&](const Graph& graph, const Condition& now) { phases_.back().make_room(states_, graph, now); });
  log_states();
}

Summary Recorder::outline(Status status) const {
  return {.status = status,
          .processes = options_.processes,
          .agents = plan_.graph().agents(),
          .links = links_ ? links_->most_links() : plan_.graph().links().size(),
          .end_time = time_,
          .closest_distance = swarm_ && swarm_->closest() ? std::optional(swarm_->closest()->distance) : std::nullopt,
          .has_range = links_.has_value(),
          .warnings = warnings(),
          .unlocated = plan_.network().names_of(unlocated_),
          .located_late = located_late_};
}

void Recorder::add_phases(Summary& summary, const std::function<bool()>& is_hurried) {
  const Hurry hurry(is_hurried);
  if (!phases_.empty()) close_phase();
  const PhaseReview* earlier = nullptr;
  for (PhaseReview& phase : phases_) {
    phase.add_slow_figures(std::exchange(earlier, &phase));
    summary.phases.push_back(phase.summary());
  }
}

void Recorder::close_tables() {
  if (written_step_ != step_ && !phases_.empty()) writer_->states(time_, flat(states_));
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
    if (std::exchange(summary.status, Status::failed) != Status::failed) summary.failure = cause;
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
    attempt([&] { scenario_->close(); });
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
