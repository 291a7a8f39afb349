#include <algorithm>
#include <utility>

#include "runtime/base/random.hpp"
#include "runtime/engine/host.hpp"

namespace lento {

Host::Host(const RunSettings& settings, const AgentSetup& setup, Step first_step)
    : settings_(&settings),
      agent_(settings.rules, setup.weights, to_vector(setup.state), to_vector(setup.offset)),
      step_(first_step),
      id_(setup.id),
      first_link_(setup.first_link),
      records_tempo_(setup.records_tempo) {
  if (settings.radio.is_perfect() && setup.events.empty()) return;
  mishaps_ = std::make_unique<Mishaps>(
      Mishaps{{setup.events.rbegin(), setup.events.rend()}, {}, Mask(sources()), to_vector(setup.offset)});
}

void Host::play_events() {
  for (auto& events = mishaps_->events; !events.empty() && events.back().at <= step_; events.pop_back()) {
    const PlannedEvent& event = events.back();
    if (concerns_link(event.kind)) {
      mishaps_->cut[event.link - first_link_] = event.kind == FaultKind::cut;
      continue;
    }
    crashed_ = event.kind == FaultKind::crash;
    if (crashed_) continue;
    // Its memory is gone, but a robot is still where it stopped.
    std::vector<double> weights;
    for (const Source& source : agent_.sources()) weights.push_back(source.weight);
    agent_ = Agent(settings_->rules, weights, agent_.state(), mishaps_->offset);
    order_serial_ = 0;
  }
}

void Host::follow(const Timetable& timetable) {
  const auto next = std::partition_point(timetable.begin() + 1, timetable.end(),
                                         [&](const PhaseOrder& order) { return order.phase.at <= step_; });
  const PhaseOrder& order = *(next - 1);
  if (std::exchange(order_serial_, order.serial) != order.serial) {
    const PlannedLeader* leader = order.phase.find(id_);
    agent_.assign(leader != nullptr ? Role{order.epoch, order.phase.gain, to_vector(leader->input)}
                                    : Role{order.epoch, 0, {}});
    for (std::size_t slot = 0; slot < sources() && !order.selected.empty(); ++slot)
      agent_.preselect(slot, order.selected[first_link_ + slot]);
  }
  if (step_ >= order.prune_at && agent_.epoch() == order.epoch) agent_.allow_pruning();
}

void Host::deliver(std::span<const Letter> letters) {
  const auto hand_over = [&](const Letter& letter) {
    if (!letter.envelope.empty() && !crashed_ && !(mishaps_ && mishaps_->cut[letter.slot]))
      agent_.receive(letter.slot, letter.envelope.open());
  };
  const Radio& radio = settings_->radio;
  if (radio.is_perfect()) {
    std::for_each(letters.begin(), letters.end(), hand_over);
    return;
  }
  for (const Letter& letter : letters) {
    Random random(settings_->seed, Purpose::loss, {first_link_ + letter.slot, letter.round});
    if (letter.envelope.empty() || random.uniform() < radio.loss) continue;
    const std::uint64_t delay =
        radio.least_delay_steps + random.below(radio.most_delay_steps - radio.least_delay_steps + 1);
    mishaps_->held.push_back({step_ + static_cast<Step>(delay), letter});
  }
  // The order among different links follows thread timing, but an agent cannot tell it.
  std::erase_if(mishaps_->held, [&](const Mishaps::Held& held) {
    if (held.due <= step_) hand_over(held.letter);
    return held.due <= step_;
  });
}

bool Host::skips_step() const {
  const double skip = settings_->radio.skip;
  return skip > 0 && Random(settings_->seed, Purpose::skip, {id_, static_cast<std::uint64_t>(step_)}).uniform() < skip;
}

Observation Host::observation(Observation::Kind kind, std::uint32_t subject, double value) const {
  return {subject, static_cast<std::uint8_t>(step_ % settings_->block_steps), kind, value};
}

void Host::note_links(std::span<const LinkState> before, bool stepped, std::vector<Observation>& observations) {
  using Kind = Observation::Kind;
  for (std::uint32_t slot = 0; slot < sources(); ++slot) {
    const Source& source = agent_.sources()[slot];
    const LinkId link = first_link_ + slot;
    if (before[slot].kept != source.kept)
      observations.push_back(observation(source.kept ? Kind::kept : Kind::dropped, link));
    if (before[slot].silent != source.silent)
      observations.push_back(observation(source.silent ? Kind::silent : Kind::heard, link));
    if (const auto tempo = records_tempo_ && stepped ? agent_.tempo(slot) : std::nullopt)
      observations.push_back(observation(Kind::tempo, link, *tempo));
  }
}

void Host::note_standing(std::vector<Observation>& observations) {
  using Kind = Observation::Kind;
  if (std::exchange(cut_off_, agent_.cut_off()) != agent_.cut_off())
    observations.push_back(observation(cut_off_ ? Kind::cut_off : Kind::rejoined, id_));
  Kind standing = agent_.held_back() ? Kind::held_back : Kind::stopped;
  if (agent_.tempo_status() == TempoStatus::measuring) standing = Kind::measuring;
  if (agent_.tempo_status() == TempoStatus::no_evidence) standing = Kind::no_evidence;
  if (std::exchange(standing_, standing) != standing) observations.push_back(observation(standing, id_));
}

bool Host::advance(const Timetable& timetable, std::span<const Letter> letters, std::optional<double> lateness_seconds,
                   std::vector<Observation>& observations) {
  thread_local std::vector<LinkState> before;
  before.clear();
  for (const Source& source : agent_.sources()) before.push_back({source.kept, source.silent});
  if (mishaps_) play_events();
  if (!crashed_) follow(timetable);
  deliver(letters);
  const bool overrun =
      lateness_seconds && *lateness_seconds * 1e9 >= static_cast<double>(settings_->period_nanoseconds);
  if (lateness_seconds && !crashed_)
    observations.push_back(
        observation(overrun ? Observation::Kind::overrun : Observation::Kind::late, id_, *lateness_seconds));
  const bool steps = !crashed_ && !overrun && !skips_step();
  if (steps) agent_.step(step_);
  note_links(before, steps, observations);
  note_standing(observations);
  ++step_;
  return steps;
}

}  // namespace lento
