#include <algorithm>
#include <utility>

#include <lento/runtime/actors/agent/host.hpp>
#include <lento/runtime/network/random.hpp>

namespace lento {

Host::Host(const RunSettings& settings, AgentSetup& setup, Step first_step)
    : settings_(&settings),
      agent_(settings.rules, setup.weights, to_vector(setup.state), to_vector(setup.offset)),
      links_(setup.weights.size()),
      report_{.first_step = first_step},
      step_(first_step),
      id_(setup.id),
      first_link_(setup.first_link),
      records_tempo_(setup.records_tempo) {
  if (settings.radio.is_perfect() && setup.events.empty()) return;
  mishaps_ =
      std::make_unique<Mishaps>(Mishaps{{setup.events.rbegin(), setup.events.rend()}, {}, to_vector(setup.offset)});
}

void Host::play_events() {
  for (auto& events = mishaps_->events; !events.empty() && events.back().at <= step_; events.pop_back()) {
    const PlannedEvent& event = events.back();
    if (concerns_link(event.kind)) {
      links_[event.link - first_link_].cut = event.kind == FaultKind::cut;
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
    for (std::size_t slot = 0; slot < links_.size() && !order.selected.empty(); ++slot)
      agent_.preselect(slot, order.selected[first_link_ + slot]);
  }
  if (step_ >= order.prune_at && agent_.epoch() == order.epoch) agent_.allow_pruning();
}

void Host::deliver(std::span<const Letter> letters) {
  const auto hand_over = [&](const Letter& letter) {
    if (letter.message && !crashed_ && !links_[letter.slot].cut) agent_.receive(letter.slot, *letter.message);
  };
  const Radio& radio = settings_->radio;
  if (radio.is_perfect()) {
    std::for_each(letters.begin(), letters.end(), hand_over);
    return;
  }
  for (const Letter& letter : letters) {
    Random random(settings_->seed, Purpose::loss, {first_link_ + letter.slot, letter.round});
    if (!letter.message || random.uniform() < radio.loss) continue;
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

bool Host::misses_step(std::optional<double> lateness_seconds) {
  if (lateness_seconds) {
    const bool overrun = *lateness_seconds * 1e9 >= static_cast<double>(settings_->period_nanoseconds);
    note(overrun ? Observation::Kind::overrun : Observation::Kind::late, id_, *lateness_seconds);
    if (overrun) return true;
  }
  const double skip = settings_->radio.skip;
  return skip > 0 && Random(settings_->seed, Purpose::skip, {id_, static_cast<std::uint64_t>(step_)}).uniform() < skip;
}

void Host::note(Observation::Kind kind, std::uint32_t subject, double value) {
  report_.observations.push_back({subject, static_cast<std::uint8_t>(step_ - report_.first_step), kind, value});
}

void Host::note_links(bool stepped) {
  using Kind = Observation::Kind;
  for (std::uint32_t slot = 0; slot < links_.size(); ++slot) {
    const Source& source = agent_.sources()[slot];
    const LinkId link = first_link_ + slot;
    if (std::exchange(links_[slot].kept, source.kept) != source.kept)
      note(source.kept ? Kind::kept : Kind::dropped, link);
    if (std::exchange(links_[slot].silent, source.silent) != source.silent)
      note(source.silent ? Kind::silent : Kind::heard, link);
    if (const auto tempo = records_tempo_ && stepped ? agent_.tempo(slot) : std::nullopt)
      note(Kind::tempo, link, *tempo);
  }
}

void Host::note_standing() {
  using Kind = Observation::Kind;
  if (std::exchange(cut_off_, agent_.cut_off()) != agent_.cut_off())
    note(cut_off_ ? Kind::cut_off : Kind::rejoined, id_);
  Kind standing = agent_.held_back() ? Kind::held_back : Kind::stopped;
  if (agent_.tempo_status() == TempoStatus::measuring) standing = Kind::measuring;
  if (agent_.tempo_status() == TempoStatus::no_evidence) standing = Kind::no_evidence;
  if (std::exchange(standing_, standing) != standing) note(standing, id_);
}

bool Host::advance(const Timetable& timetable, std::span<const Letter> letters,
                   std::optional<double> lateness_seconds) {
  if (mishaps_) play_events();
  if (!crashed_) follow(timetable);
  deliver(letters);
  const bool steps = !crashed_ && !misses_step(lateness_seconds);
  if (steps) agent_.step(step_);
  note_links(steps);
  note_standing();
  if (report_.states.empty())
    report_.states.reserve(static_cast<std::size_t>(settings_->block_steps) * settings_->dimension);
  for (const double axis : agent_.state()) report_.states.push_back(axis);
  ++step_;
  return steps;
}

std::optional<Report> Host::take_report() {
  if (step_ - report_.first_step < settings_->block_steps && step_ < settings_->steps) return std::nullopt;
  return std::exchange(report_, {.first_step = step_});
}

}  // namespace lento
