#include "runtime/engine/fault_player.hpp"

namespace lento {

namespace {

bool disturbs_every_step(const RunSettings& settings) {
  return !settings.radio.is_perfect() || settings.noise != Noise() || settings.quantum > 0;
}

}  // namespace

FaultPlayer::FaultPlayer(const RunSettings& settings, const AgentSetup& setup)
    : settings_(settings),
      id_(setup.id),
      first_link_(setup.first_link),
      events_(setup.events),
      switch_(settings, setup) {
  // The message for the first round goes out before any step has played its events.
  for (const PlannedEvent& event : events_) {
    if (event.at == 0 && event.kind == FaultKind::lie) lie_ = &event;
    if (event.at == 0 && event.kind == FaultKind::restart) lie_ = nullptr;
  }
}

bool FaultPlayer::is_needed(const RunSettings& settings, const AgentSetup& setup) {
  return disturbs_every_step(settings) || !setup.events.empty() || !settings.switch_times.starts.empty();
}

bool FaultPlayer::is_calm() const {
  return !disturbs_every_step(settings_) && !switch_.has_schedule() && stuck_at_.empty() && lie_ == nullptr;
}

void FaultPlayer::play_events(Step now, detail::Stages& stages) {
  for (; next_event_ < events_.size() && events_[next_event_].at <= now; ++next_event_) {
    const PlannedEvent& event = events_[next_event_];
    if (event.kind == FaultKind::cut) cut_.insert(event.source);
    if (event.kind == FaultKind::mend) cut_.erase(event.source);
    if (event.kind == FaultKind::lie) lie_ = &event;
    if (event.kind == FaultKind::stuck) {
      const Vector state = stages.state();
      stuck_at_ = event.state.empty() ? Value(state.begin(), state.end()) : event.state;
    }
    if (event.kind == FaultKind::restart) {
      stages.restart();
      stuck_at_.clear();
      lie_ = nullptr;
    }
    if (concerns_running(event.kind)) is_crashed_ = event.kind == FaultKind::crash;
  }
  switch_.begin(now, stages.agent().links());
}

Vector FaultPlayer::noise(double deviation, Purpose purpose, std::uint64_t key, std::uint64_t round) const {
  Random random(settings_.seed, purpose, {key, round});
  Vector drawn(settings_.dimension);
  for (double& axis : drawn) axis = deviation * random.normal();
  return drawn;
}

Vector FaultPlayer::heard_input(const Vector& input, Step now) const {
  if (settings_.noise.input == 0) return input;
  return input + noise(settings_.noise.input, Purpose::input_noise, id_, static_cast<std::uint64_t>(now));
}

void FaultPlayer::disturb(Step now, const Vector& before, detail::Stages& stages) const {
  if (!stuck_at_.empty()) return stages.replace_step(before, to_vector(stuck_at_));
  if (settings_.noise.process == 0 || (is_crashed_ && !settings_.plant)) return;
  stages.replace_step(before, stages.state() + noise(settings_.noise.process, Purpose::process_noise, id_,
                                                     static_cast<std::uint64_t>(now)));
}

void FaultPlayer::distort(Message& message, const Agent& agent) const {
  if (!stuck_at_.empty()) message.state = to_vector(stuck_at_) - agent.estimator().offset();
  if (lie_ != nullptr && !lie_->state.empty()) message.state = to_vector(lie_->state) - agent.estimator().offset();
  if (lie_ != nullptr && lie_->value) message.header.lead = *lie_->value;
  if (settings_.quantum == 0) return;
  for (double& axis : message.state) axis -= std::remainder(axis, settings_.quantum);
}

void FaultPlayer::take(Letter letter, Step now, const detail::Stages& stages) {
  const auto [weight, is_near] = stages.relevance_of(letter.source, letter.message.view());
  if (weight == 0 && !is_near) return;
  const std::uint64_t link_id = stages.has_position() ? std::uint64_t{letter.source} << 32U | id_
                                                      : first_link_ + stages.agent().slot_of(letter.source).value();
  const Radio& radio = settings_.radio;
  Random random(settings_.seed, Purpose::loss, {link_id, letter.round});
  if (random.uniform() < radio.loss) return;
  const auto delay = radio.least_delay_steps + random.below(radio.most_delay_steps - radio.least_delay_steps + 1);
  const Step due = now + static_cast<Step>(delay);
  if (random.uniform() < settings_.repeat) held_.push_back({due + 1, letter, weight});
  held_.push_back({due, std::move(letter), weight});
}

std::uint32_t FaultPlayer::deliver(Step now, detail::Stages& stages) {
  std::uint32_t heard = 0;
  for (const auto& [due, letter, weight] : held_) {
    if (due > now || is_crashed_) continue;
    const std::optional<std::size_t> slot = weights().empty() ? std::nullopt : stages.agent().slot_of(letter.source);
    // A link that is cut or off hides nobody from those who must keep clear.
    const bool is_open = !cut_.contains(letter.source) && !(slot && switch_.is_off(*slot));
    MessageView message = letter.message.view();
    Vector noisy;
    if (settings_.noise.link > 0) {
      noisy = Eigen::Map<const Eigen::VectorXd>(message.state.data(), settings_.dimension) +
              noise(settings_.noise.link, Purpose::link_noise, std::uint64_t{letter.source} << 32U | id_, letter.round);
      message.state = axes_of(noisy);
    }
    const Verdict verdict = stages.hear(letter.source, message, is_open ? weight : 0);
    if (verdict != Verdict::unknown_sender && !letter.message.is_wreck()) ++heard;
  }
  std::erase_if(held_, [&](const Held& held) { return held.due <= now; });
  return heard;
}

bool FaultPlayer::skips(Step now) const {
  const double skip = settings_.radio.skip;
  return skip > 0 && Random(settings_.seed, Purpose::skip, {id_, static_cast<std::uint64_t>(now)}).uniform() < skip;
}

}  // namespace lento
