#include <algorithm>
#include <functional>
#include <tuple>
#include <utility>

#include <fmt/format.h>

#include "runtime/engine/recorder.hpp"
#include "runtime/scenario/scenario_keys.hpp"
#include <lento/runtime/log/output.hpp>

namespace lento {
namespace {

/// In an order that does not depend on which thread or process saw what first.
std::vector<Observation> merged_observations(std::span<const std::optional<Report>> reports) {
  std::vector<Observation> all;
  for (const std::optional<Report>& report : reports) {
    if (report) all.insert(all.end(), report->observations.begin(), report->observations.end());
  }
  const auto key = [](const Observation& seen) {
    return (std::uint64_t{seen.step_in_block} << 40U) | (std::uint64_t{seen.subject} << 8U) |
           static_cast<std::uint8_t>(seen.kind);
  };
  std::sort(all.begin(), all.end(),
            [&](const Observation& left, const Observation& right) { return key(left) < key(right); });
  return all;
}

std::span<const double> flat(const Eigen::MatrixXd& states) {
  return {states.data(), static_cast<std::size_t>(states.size())};
}

}  // namespace

Recorder::Recorder(const Plan& plan, const Schedule& schedule, const Seating& seating,
                   const std::filesystem::path& folder, Observer observer)
    : plan_(plan),
      schedule_(schedule),
      seating_(seating),
      observer_(std::move(observer)),
      states_(plan.initial),
      condition_(plan.graph()),
      crashed_(plan.graph().agents()),
      hosted_(seating.seats(), true),
      standings_(plan.graph().agents(), Observation::Kind::measuring),
      scenario_(plan.scenario, plan.scenario.leaders) {
  if (folder.empty()) return;
  writer_.emplace(folder, plan.network(), plan.dimension, scenario_yaml(plan.scenario, plan.scenario.leaders));
  writer_->summary(outline(Status::running));
}

void Recorder::start() {
  for (const std::string& note : plan_.scenario.notes) log({.kind = EventKind::warning, .message = note});
  open_phase(schedule_.order_at(0));
  end_step();
  flush();
}

void Recorder::log(Event event) {
  event.time = time_;
  if (writer_) writer_->event(event);
  if (observer_.on_event) observer_.on_event(event);
}

void Recorder::log_agent(EventKind kind, AgentId agent) { log({.kind = kind, .agent = plan_.network().names[agent]}); }

void Recorder::log_link(EventKind kind, LinkId link) {
  const Link& ends = plan_.graph().links()[link];
  log({.kind = kind, .source = plan_.network().names[ends.source], .target = plan_.network().names[ends.target]});
}

void Recorder::open_phase(const PhaseOrder& order) {
  const Selection selection = plan_.rules.selection;
  const bool is_fixed = (selection == Selection::none || selection == Selection::eigenvector) && plan_.events.empty() &&
                        plan_.scenario.timing != Timing::live;
  const Mask all_links(plan_.graph().links().size(), true);
  phases_.emplace_back(plan_, order.phase, states_,
                       !is_fixed                ? Mask()
                       : order.selected.empty() ? all_links
                                                : order.selected);
  prune_at_ = order.prune_at;
  log({.kind = EventKind::leader_switch, .leaders = phases_.back().summary().leaders});
  if (selection == Selection::eigenvector && order.selected.size() != all_links.size()) {
    log({.kind = EventKind::warning,
         .message = phases_.back().summary().notes.emplace_back(
             "the eigenvector did not converge, so no link is selected by it; use selection: probe")});
  }
}

void Recorder::add_phase(const PlannedPhase& phase) {
  if (phase.at < plan_.steps) scenario_.put(plan_.described(phase));
}

void Recorder::flush(bool is_last) {
  if (!writer_) return;
  if (const std::optional<std::string> yaml = scenario_.take_update(is_last)) writer_->scenario(*yaml);
  writer_->flush();
}

std::uint64_t Recorder::count_standing(Observation::Kind standing) const {
  std::uint64_t count = 0;
  for (AgentId agent = 0; agent < standings_.size(); ++agent)
    count += standings_[agent] == standing && condition_.running[agent] ? 1U : 0U;
  return count;
}

void Recorder::close_phase() {
  phases_.back().close(step_, states_, condition_);
  if (plan_.rules.selection != Selection::tempo) return;
  PhaseSummary& summary = phases_.back().summary();
  const std::uint64_t measuring = count_standing(Observation::Kind::measuring);
  const bool pruned = prune_at_ < step_;
  summary.held_back = count_standing(Observation::Kind::held_back);
  summary.without_evidence = count_standing(Observation::Kind::no_evidence) + (pruned ? measuring : 0);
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

void Recorder::play(const PlannedEvent& event) {
  if (concerns_link(event.kind)) {
    condition_.intact[event.link] = event.kind == FaultKind::mend;
    return log_link(event.kind == FaultKind::cut ? EventKind::cut : EventKind::mend, event.link);
  }
  crashed_[event.agent] = event.kind == FaultKind::crash;
  if (!hosted_[seating_.seat_of(event.agent)]) return;
  condition_.running[event.agent] = !crashed_[event.agent];
  log_agent(crashed_[event.agent] ? EventKind::crash : EventKind::restart, event.agent);
}

void Recorder::set_hosted(Seat seat, bool hosted) {
  if (hosted_[seat] == hosted) return;
  hosted_[seat] = hosted;
  for (const AgentId agent : seating_.members(seat)) {
    if (!crashed_[agent]) log_agent(hosted ? EventKind::restart : EventKind::crash, agent);
    condition_.running[agent] = hosted && !crashed_[agent];
    if (!hosted) continue;
    standings_[agent] = Observation::Kind::measuring;
    for (const Link& link : plan_.graph().links_into(agent)) set_kept(link, true);
  }
}

void Recorder::set_kept(const Link& link, bool kept) {
  if (condition_.kept[plan_.graph().id_of(link)] == kept) return;
  condition_.kept[plan_.graph().id_of(link)] = kept;
  if (writer_) writer_->link(time_, link, kept);
  if (observer_.on_link) observer_.on_link(time_, link, kept);
}

void Recorder::apply(const Observation& observation) {
  using Kind = Observation::Kind;
  const auto [subject, step_in_block, kind, value] = observation;
  switch (kind) {
    case Kind::kept:
    case Kind::dropped:
      return set_kept(plan_.graph().links()[subject], kind == Kind::kept);
    case Kind::silent:
      return log_link(EventKind::silent, subject);
    case Kind::heard:
      return log_link(EventKind::heard, subject);
    case Kind::cut_off:
      return log_agent(EventKind::cut_off, subject);
    case Kind::rejoined:
      return log_agent(EventKind::rejoined, subject);
    case Kind::late:
    case Kind::overrun:
      return lateness_.add(value, kind == Kind::overrun);
    case Kind::tempo:
      if (writer_) writer_->tempo(time_, plan_.graph().links()[subject], value);
      return;
    default:
      if (std::exchange(standings_[subject], kind) != Kind::held_back && kind == Kind::stopped)
        log_agent(EventKind::stop, subject);
  }
}

void Recorder::begin_step() {
  const PhaseOrder& order = schedule_.order_at(step_);
  if (order.phase.at != phases_.back().phase().at) {
    close_phase();
    open_phase(order);
  }
  prune_at_ = order.prune_at;
  if (prune_at_ == step_) log({.kind = EventKind::prune});
  for (; next_event_ < plan_.events.size() && plan_.events[next_event_].at == step_; ++next_event_)
    play(plan_.events[next_event_]);
}

void Recorder::end_step() {
  if (writer_ && plan_.records_states_at(step_)) {
    writer_->states(time_, flat(states_));
    written_step_ = step_;
  }
  if (observer_.on_states) observer_.on_states(time_, flat(states_));
}

void Recorder::record(Step steps, std::span<const std::optional<Report>> by_seat) {
  const std::vector<Observation> observations = merged_observations(by_seat);
  auto next = observations.begin();
  const Eigen::Index dimension = plan_.dimension;
  for (Step offset = 0; offset < steps; ++offset) {
    begin_step();
    for (Seat seat = 0; seat < by_seat.size(); ++seat) set_hosted(seat, by_seat[seat].has_value());
    for (; next != observations.end() && next->step_in_block == offset; ++next) apply(*next);
    for (Seat seat = 0; seat < by_seat.size(); ++seat) {
      if (!by_seat[seat]) continue;
      const double* reported = by_seat[seat]->states.data();
      Eigen::Index at = offset * dimension;
      for (const AgentId agent : seating_.members(seat)) {
        for (Eigen::Index axis = 0; axis < dimension; ++axis) states_(axis, agent) = reported[at + axis];
        at += steps * dimension;
      }
    }
    time_ = plan_.time_of(++step_);
    phases_.back().observe(step_, states_);
    end_step();
  }
  flush();
}

Summary Recorder::outline(Status status) const {
  return {.status = status,
          .processes = seating_.seats(),
          .agents = plan_.graph().agents(),
          .links = plan_.graph().links().size(),
          .end_time = time_};
}

Summary Recorder::finish(Status status, std::string failure, const std::function<bool()>& hurry) {
  Summary summary = outline(status);
  summary.failure = std::move(failure);
  const auto write = [&](const auto& action) {
    try {
      if (writer_) action();
    } catch (const RunError& error) {
      if (std::exchange(summary.status, Status::failed) != Status::failed) summary.failure = error.what();
    }
  };
  write([&] {
    if (written_step_ != step_) writer_->states(time_, flat(states_));
    writer_->event({.time = time_,
                    .kind = EventKind::end,
                    .message = summary.failure.empty() ? std::string(name_of(status)) : summary.failure});
    flush(true);
  });
  if (!phases_.empty()) close_phase();
  constexpr std::size_t quick_links = 50'000;
  const PhaseReview* earlier = nullptr;
  for (PhaseReview& phase : phases_) {
    if (summary.links > quick_links && hurry()) {
      phase.summary().notes.emplace_back("eigenvalues are left out, to end sooner");
    } else {
      phase.add_eigenvalues(std::exchange(earlier, &phase));
    }
    summary.phases.push_back(phase.summary());
  }
  if (plan_.scenario.timing == Timing::live) summary.live = lateness_.summary();
  write([&] { writer_->summary(summary); });
  return summary;
}

}  // namespace lento
