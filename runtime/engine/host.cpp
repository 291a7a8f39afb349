#include <cmath>
#include <utility>

#include "runtime/engine/host.hpp"
#include "runtime/scenario/links_in_range.hpp"

namespace lento {
namespace {

MotionLimits limits_of(const Plan& plan) {
  constexpr std::uint32_t most_neighbors = 256;  // Room is made only as they come.
  const Scenario& scenario = plan.scenario;
  MotionLimits limits{scenario.range.value_or(0),
                      scenario.max_speed.value_or(0) * plan.step_length(),
                      scenario.spacing.value_or(0),
                      1,
                      plan.blind_steps,
                      0,
                      most_neighbors};
  if (!scenario.spacing) return limits;
  const auto is_crash = [](const PlannedEvent& event) { return event.kind == FaultKind::crash; };
  const bool may_crash =
      scenario.timing == Timing::live || std::any_of(plan.events.begin(), plan.events.end(), is_crash);
  limits.hearing = may_crash ? limits.hearing_with_crashes() : limits.safe_distance();
  return limits;
}

Agent agent_of(const AgentSettings& rules, const AgentSetup& setup, const Vector& state) {
  if (rules.sources_change) return {rules, {}, state, to_vector(setup.offset)};
  return {rules, setup.weights, state, to_vector(setup.offset), setup.sources};
}

}  // namespace

RunSettings settings_of(const Plan& plan) {
  // The further agents run ahead of the log, the more of them may come into range meanwhile.
  const double most_block_steps = plan.has_positions() ? 4 : 8;
  constexpr double live_block_seconds = 0.1;  // How old the news that subscribers get may be.
  const Scenario& scenario = plan.scenario;
  const double period = scenario.timing == Timing::live ? scenario.period.value_or(0) : 0;
  const double block_steps =
      period > 0 ? std::clamp(live_block_seconds / period, 1.0, most_block_steps) : most_block_steps;
  return {plan.rules,
          scenario.timing,
          scenario.faults.radio,
          scenario.seed,
          static_cast<std::uint32_t>(plan.dimension),
          plan.steps,
          static_cast<Step>(block_steps),
          std::llround(period * 1e9),
          1,
          limits_of(plan),
          links_anyone(plan)};
}

std::vector<AgentSetup> setups_of(const Plan& plan, std::span<const AgentId> agents, const Eigen::MatrixXd& states) {
  const auto value_of = [](const auto& column) { return Value(column.begin(), column.end()); };
  std::vector<AgentSetup> setups;
  setups.reserve(agents.size());
  for (const AgentId agent : agents) {
    AgentSetup& setup = setups.emplace_back(AgentSetup{agent, plan.graph().first_link_into(agent)});
    for (const Link& link : plan.graph().links_into(agent)) {
      setup.sources.push_back(link.source);
      setup.weights.push_back(link.weight);
    }
    setup.state = value_of(states.col(agent));
    if (!plan.offsets.col(agent).isZero(0)) setup.offset = value_of(plan.offsets.col(agent));
    setup.records_tempo = plan.records_tempo[agent];
  }
  for (const PlannedEvent& event : plan.events) {
    const auto found = std::lower_bound(agents.begin(), agents.end(), event.agent);
    if (found != agents.end() && *found == event.agent)
      (setups.begin() + (found - agents.begin()))->events.push_back(event);
  }
  return setups;
}

Host::Host(const RunSettings& settings, const AgentSetup& setup)
    : settings_(&settings),
      agent_(agent_of(settings.rules, setup, to_vector(setup.state))),
      id_(setup.id),
      first_link_(setup.first_link),
      records_tempo_(setup.records_tempo) {
  start_motion(setup);
  if (settings.radio.is_perfect() && setup.events.empty()) return;
  faults_ = std::make_unique<FaultState>();
  if (!setup.events.empty()) faults_->setup = setup;
}

void Host::start_motion(const AgentSetup& setup) {
  const MotionLimits& limits = settings_->motion;
  if (limits.has_positions() || limits.max_step > 0)
    motion_ = std::make_unique<detail::Motion>(limits, setup.sources, setup.weights, settings_->links_anyone);
}

void Host::play_events(Ticks now) {
  const AgentSetup& setup = faults_->setup;
  for (std::size_t& next = faults_->next_event; next < setup.events.size() && setup.events[next].at <= now; ++next) {
    faults_->reception.play(setup.events[next]);
    if (concerns_link(setup.events[next].kind)) continue;
    crashed_ = setup.events[next].kind == FaultKind::crash;
    if (crashed_) continue;
    // Its memory is gone, but a robot is still where it stopped.
    agent_ = agent_of(settings_->rules, setup, agent_.state());
    start_motion(setup);
  }
}

void Host::follow(const Order& order, Ticks now) {
  const PlannedLeader* leader = order.find(id_);
  if (leader != nullptr) {
    const double steps = static_cast<double>(now - order.at) / static_cast<double>(settings_->ticks_per_step);
    agent_.assign({order.epoch, order.gain, order.input_of(*leader, steps)});
  }
  if (leader == nullptr && (agent_.epoch() < order.epoch || agent_.leads())) agent_.assign({order.epoch});
  if (agent_.epoch() != order.epoch) return;
  for (std::size_t slot = 0; !order.selected.empty() && slot < agent_.sources().size(); ++slot)
    agent_.preselect(slot, order.selected[first_link_ + slot]);
  if (now >= order.prune_at) agent_.allow_pruning();
}

void Host::receive(const Heard& heard) {
  if (crashed_) return;
  const Letter& letter = heard.letter;
  if (settings_->motion.has_positions()) {
    motion_->receive(agent_, letter.source, letter.envelope.open(), heard.link);
  } else if (heard.link) {
    agent_.receive(agent_.slot_of(letter.source).value(), letter.envelope.open());
  }
}

void Host::deliver(std::span<const Letter> letters, Ticks now) {
  for (const Letter& letter : letters) {
    if (letter.envelope.empty()) continue;
    const std::size_t slot = agent_.slot_of(letter.source).value();
    if (faults_) {
      faults_->reception.send(settings_->radio, settings_->seed, first_link_ + slot,
                              {letter, agent_.sources()[slot].weight}, now);
    } else {
      agent_.receive(slot, letter.envelope.open());
    }
  }
}

void Host::deliver_by_position(std::span<const Letter> letters, Ticks now) {
  struct InReach {
    const Letter* letter = nullptr;
    std::optional<double> link;
  };
  thread_local std::vector<InReach> in_reach;
  in_reach.clear();
  const Point own = point_of(agent_.state());
  for (const Letter& letter : letters) {
    if (letter.envelope.empty()) continue;
    const double distance = (point_of(letter.envelope.position()) - own).norm();
    const std::optional<double> link = motion_->link_from(agent_, letter.source, distance);
    if (link || distance <= settings_->motion.hearing) in_reach.push_back({&letter, link});
  }
  // Letters come in the order of the threads, and steering depends on which neighbor is first.
  std::sort(in_reach.begin(), in_reach.end(),
            [](const InReach& one, const InReach& other) { return one.letter->source < other.letter->source; });
  for (const auto& [letter, link] : in_reach) {
    if (faults_) {
      faults_->reception.send(settings_->radio, settings_->seed, std::uint64_t{letter->source} << 32U | id_,
                              {*letter, link}, now);
    } else {
      motion_->receive(agent_, letter->source, letter->envelope.open(), link);
    }
  }
}

bool Host::skips_step(Ticks now) const {
  const double skip = settings_->radio.skip;
  return skip > 0 && Random(settings_->seed, Purpose::skip, {id_, static_cast<std::uint64_t>(now)}).uniform() < skip;
}

void Host::note_links(std::span<const LinkState> before, Effects& effects) const {
  using enum Observation::Kind;
  const auto note = [&](Observation::Kind kind, SenderId source, double value = 0) {
    effects.observations.push_back({id_, static_cast<AgentId>(source), kind, 0, value});
  };
  auto old = before.begin();
  for (std::size_t slot = 0; slot < agent_.sources().size(); ++slot) {
    const Source& source = agent_.sources()[slot];
    for (; old != before.end() && old->id < source.id; ++old) note(gone, old->id);
    const bool is_new = old == before.end() || old->id != source.id;
    if (is_new || old->kept != source.kept) note(source.kept ? kept : dropped, source.id);
    if (!is_new && (old++)->silent != source.silent) note(source.silent ? silent : heard, source.id);
    if (const auto ratio = records_tempo_ && !effects.message.empty() ? agent_.tempo(slot) : std::nullopt)
      note(tempo, source.id, *ratio);
  }
  for (; old != before.end(); ++old) note(gone, old->id);
}

void Host::note_agent(Effects& effects) {
  using enum Observation::Kind;
  const auto note = [&](Observation::Kind kind) { effects.observations.push_back({id_, nobody, kind}); };
  if (motion_ && std::exchange(jammed_, motion_->is_jammed()) != motion_->is_jammed()) note(jammed_ ? jammed : freed);
  if (std::exchange(cut_off_, agent_.cut_off()) != agent_.cut_off()) note(cut_off_ ? cut_off : rejoined);
  Observation::Kind stage = agent_.tempo_status() == TempoStatus::measuring ? measuring : no_evidence;
  if (agent_.tempo_status() == TempoStatus::stopped) stage = agent_.held_back() ? held_back : stopped;
  if (std::exchange(stage_, stage) != stage) note(stage);
}

Effects Host::step(const Moment& moment) {
  thread_local std::vector<LinkState> before;
  before.clear();
  for (const Source& source : agent_.sources()) before.push_back({source.id, source.kept, source.silent});
  if (faults_) play_events(moment.now);
  if (!crashed_) follow(moment.order, moment.now);
  if (settings_->motion.has_positions()) {
    deliver_by_position(moment.letters, moment.now);
  } else {
    deliver(moment.letters, moment.now);
  }
  if (faults_) faults_->reception.deliver(moment.now, [&](const Heard& heard) { receive(heard); });
  Effects effects;
  const std::optional<double>& lateness = moment.lateness_seconds;
  const bool overrun = lateness && *lateness * 1e9 >= static_cast<double>(settings_->period_nanoseconds);
  if (lateness && !crashed_)
    effects.observations.push_back(
        {id_, nobody, overrun ? Observation::Kind::overrun : Observation::Kind::late, 0, *lateness});
  if (!crashed_ && !overrun && !skips_step(moment.now)) {
    if (motion_) {
      effects.change = motion_->step(agent_, moment.now, moment.measured);
    } else if (moment.measured != nullptr) {
      effects.change = agent_.step(moment.now, *moment.measured);
    } else {
      agent_.step(moment.now);
    }
    effects.message = message();
  }
  note_links(before, effects);
  note_agent(effects);
  return effects;
}

}  // namespace lento
