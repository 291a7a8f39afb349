#include <cmath>
#include <utility>

#include "runtime/engine/host.hpp"

namespace lento {

RunSettings settings_of(const Plan& plan) {
  constexpr double most_block_steps = 8;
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
          std::llround(period * 1e9)};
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
      agent_(settings.rules, setup.weights, to_vector(setup.state), to_vector(setup.offset), setup.sources),
      id_(setup.id),
      first_link_(setup.first_link),
      records_tempo_(setup.records_tempo) {
  if (settings.radio.is_perfect() && setup.events.empty()) return;
  faults_ = std::make_unique<FaultState>(
      FaultState{{setup.events.rbegin(), setup.events.rend()}, {}, to_vector(setup.offset)});
}

void Host::play_events(Ticks now) {
  for (auto& events = faults_->events; !events.empty() && events.back().at <= now; events.pop_back()) {
    faults_->reception.play(events.back());
    if (concerns_link(events.back().kind)) continue;
    crashed_ = events.back().kind == FaultKind::crash;
    if (crashed_) continue;
    // Its memory is gone, but a robot is still where it stopped.
    AgentSetup setup;
    for (const Source& source : agent_.sources()) {
      setup.sources.push_back(source.id);
      setup.weights.push_back(source.weight);
    }
    agent_ = Agent(settings_->rules, setup.weights, agent_.state(), faults_->offset, setup.sources);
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

void Host::deliver(std::span<const Letter> letters, Ticks now) {
  const auto slot_of = [&](const Letter& letter) { return agent_.slot_of(letter.source).value(); };
  const auto receive = [&](const Letter& letter) {
    if (!crashed_) agent_.receive(slot_of(letter), letter.envelope.open());
  };
  for (const Letter& letter : letters) {
    if (letter.envelope.empty()) continue;
    if (faults_) {
      faults_->reception.send(settings_->radio, settings_->seed, first_link_ + slot_of(letter), letter, now);
    } else {
      receive(letter);
    }
  }
  if (faults_) faults_->reception.deliver(now, receive);
}

bool Host::skips_step(Ticks now) const {
  const double skip = settings_->radio.skip;
  return skip > 0 && Random(settings_->seed, Purpose::skip, {id_, static_cast<std::uint64_t>(now)}).uniform() < skip;
}

void Host::note_changes(std::span<const LinkState> before, Effects& effects) {
  using enum Observation::Kind;
  const auto note = [&](Observation::Kind kind, SenderId source = nobody, double value = 0) {
    effects.observations.push_back({id_, static_cast<AgentId>(source), kind, 0, value});
  };
  for (std::size_t slot = 0; slot < before.size(); ++slot) {
    const Source& source = agent_.sources()[slot];
    if (before[slot].kept != source.kept) note(source.kept ? kept : dropped, source.id);
    if (before[slot].silent != source.silent) note(source.silent ? silent : heard, source.id);
    if (const auto ratio = records_tempo_ && !effects.message.empty() ? agent_.tempo(slot) : std::nullopt)
      note(tempo, source.id, *ratio);
  }
  if (std::exchange(cut_off_, agent_.cut_off()) != agent_.cut_off()) note(cut_off_ ? cut_off : rejoined);
  Observation::Kind stage = agent_.tempo_status() == TempoStatus::measuring ? measuring : no_evidence;
  if (agent_.tempo_status() == TempoStatus::stopped) stage = agent_.held_back() ? held_back : stopped;
  if (std::exchange(stage_, stage) != stage) note(stage);
}

Effects Host::step(const Moment& moment) {
  thread_local std::vector<LinkState> before;
  before.clear();
  for (const Source& source : agent_.sources()) before.push_back({source.kept, source.silent});
  if (faults_) play_events(moment.now);
  if (!crashed_) follow(moment.order, moment.now);
  deliver(moment.letters, moment.now);
  Effects effects;
  const std::optional<double>& lateness = moment.lateness_seconds;
  const bool overrun = lateness && *lateness * 1e9 >= static_cast<double>(settings_->period_nanoseconds);
  if (lateness && !crashed_)
    effects.observations.push_back(
        {id_, nobody, overrun ? Observation::Kind::overrun : Observation::Kind::late, 0, *lateness});
  if (!crashed_ && !overrun && !skips_step(moment.now)) {
    if (moment.measured != nullptr) {
      effects.change = agent_.step(moment.now, *moment.measured);
    } else {
      agent_.step(moment.now);
    }
    effects.message = Envelope(agent_.message());
  }
  note_changes(before, effects);
  return effects;
}

}  // namespace lento
