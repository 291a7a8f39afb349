#include "runtime/base/random.hpp"
#include "runtime/engine/fault_player.hpp"

namespace lento {

void FaultPlayer::play_events(Step now, detail::Stages& stages) {
  for (; next_event_ < events_.size() && events_[next_event_].at <= now; ++next_event_) {
    const PlannedEvent& event = events_[next_event_];
    if (event.kind == FaultKind::cut) cut_.insert(event.source);
    if (event.kind == FaultKind::mend) cut_.erase(event.source);
    if (event.kind == FaultKind::restart) stages.restart();
    if (!concerns_link(event.kind)) is_crashed_ = event.kind == FaultKind::crash;
  }
}

void FaultPlayer::take(Letter letter, Step now, const detail::Stages& stages) {
  const auto [link, is_near] = stages.relevance_of(letter.source, letter.message.view());
  if (!link && !is_near) return;
  const std::uint64_t link_id = stages.has_position() ? std::uint64_t{letter.source} << 32U | id_
                                                      : first_link_ + stages.agent().slot_of(letter.source).value();
  const Radio& radio = settings_.radio;
  Random random(settings_.seed, Purpose::loss, {link_id, letter.round});
  if (random.uniform() < radio.loss) return;
  const auto delay = radio.least_delay_steps + random.below(radio.most_delay_steps - radio.least_delay_steps + 1);
  const Step due = now + static_cast<Step>(delay);
  if (random.uniform() < settings_.repeat) held_.push_back({due + 1, letter, link});
  held_.push_back({due, std::move(letter), link});
}

void FaultPlayer::deliver(Step now, detail::Stages& stages) {
  for (const auto& [due, letter, link] : held_) {
    if (due > now || is_crashed_) continue;
    // A cut ends a link. It hides nobody from those who must keep clear.
    stages.hear(letter.source, letter.message.view(), cut_.contains(letter.source) ? std::nullopt : link);
  }
  std::erase_if(held_, [&](const Held& held) { return held.due <= now; });
}

bool FaultPlayer::skips(Step now) const {
  const double skip = settings_.radio.skip;
  return skip > 0 && Random(settings_.seed, Purpose::skip, {id_, static_cast<std::uint64_t>(now)}).uniform() < skip;
}

}  // namespace lento
