#include <algorithm>
#include <cmath>

#include "agents/require.hpp"
#include "agents/rules/rule.hpp"
#include <lento/agents/detail/links.hpp>
#include <lento/agents/pulse.hpp>

namespace lento::detail {

Links::Links(const AgentSettings& settings, std::span<const double> weights, std::span<const SenderId> ids)
    : settings_(settings), ids_rise_(std::is_sorted(ids.begin(), ids.end())) {
  require_argument(settings.step > 0 && settings.self_weight > 0 && settings.epsilon > 0 && settings.timeout >= 0,
                   "lento::Agent: step, self_weight and epsilon must be positive, and timeout must not be negative");
  require_argument(ids.empty() || ids.size() == weights.size(), "lento::Agent: give one id for each weight, or none");
  require_argument(!settings.sources_change || weights.empty(),
                   "lento::Agent: sources that change come by admit, not as weights");
  sources_.reserve(weights.size());
  for (std::uint32_t slot = 0; slot < weights.size(); ++slot) {
    require_argument(weights[slot] != 0, "lento::Agent: a zero weight is no link; leave the source out");
    sources_.push_back({.weight = weights[slot], .last = {}, .id = ids.empty() ? slot : ids[slot], .column = slot});
  }
  require_stable(0);
}

void Links::require_stable(double gain) const {
  double pull = gain;
  for (const Source& source : sources_) pull += settings_.sources_change ? 0 : source.strength();
  require_argument(std::isfinite(pull), "lento::Agent: weights and gain must be finite");
  require_argument(settings_.dynamics == Dynamics::discrete || settings_.step * pull < 1,
                   "lento::Agent: step * (sum of weights + gain) must be below 1; use a smaller step");
}

bool Links::assign(Epoch epoch, double gain) {
  require_stable(gain);
  if (epoch < epoch_) return false;
  if (epoch > epoch_) start_epoch(epoch);
  gain_ = gain;
  return true;
}

void Links::restart() {
  while (settings_.sources_change && !sources_.empty()) remove(sources_.size() - 1);
  for (Source& source : sources_)
    source = {.weight = source.weight, .last = {}, .id = source.id, .told = source.told, .column = source.column};
  contact_ = {};
  stepped_at_ = never;
  start_epoch(0);
}

/// Drops what a header says about an epoch that is over. A sender that was cut off stays so until it says otherwise.
void Links::expire(Header& header) {
  const Reach contact = header.contact.reach == Reach::lost ? Reach::lost : Reach::waiting;
  header = {.sent_at = header.sent_at, .contact = {never, contact}, .epoch = header.epoch};
}

void Links::start_epoch(Epoch epoch) {
  epoch_ = epoch;
  gain_ = 0;
  memory_ = {};
  contact_ = {never, reach() == Reach::lost ? Reach::lost : Reach::waiting};
  epoch_started_at_ = never;
  speed_ = 0;
  for (Source& source : sources_) {
    expire(source.last);
    source.chosen = source.kept = true;
  }
}

std::optional<std::size_t> Links::slot_of(SenderId id) const {
  const auto found = ids_rise_ ? std::ranges::lower_bound(sources_, id, {}, &Source::id)
                               : std::ranges::find(sources_, id, &Source::id);
  if (found == sources_.end() || found->id != id) return std::nullopt;
  return found - sources_.begin();
}

void Links::remove(std::size_t slot) {
  if (sources_[slot].told.exists) gone_.push_back({sources_[slot].id, sources_[slot].told});
  sources_.erase(sources_.begin() + static_cast<std::ptrdiff_t>(slot));
}

// Of the columns up to the number of sources, at least one is free.
std::uint32_t Links::free_column() const {
  auto column = static_cast<std::uint32_t>(sources_.size());
  while (std::ranges::find(sources_, column, &Source::column) != sources_.end()) --column;
  return column;
}

std::optional<std::size_t> Links::admit(SenderId id, double weight) {
  require_argument(settings_.sources_change && weight != 0 && std::isfinite(weight),
                   "lento::Agent: admit needs sources_change, and a finite weight other than zero");
  if (const std::optional<std::size_t> known = slot_of(id)) return known;
  if (sources_.size() == capacity()) {
    // Without a way to a leader, the agent tries every newcomer in turn.
    const auto idle = std::ranges::find_if(sources_, [&](const Source& source) {
      return !source.followed() || (reach() != Reach::reached && source.last.contact.reach != Reach::reached);
    });
    if (idle == sources_.end()) return std::nullopt;
    remove(static_cast<std::size_t>(idle - sources_.begin()));
  }
  Source source{.weight = weight, .last = {}, .id = id, .told = {.exists = false}, .column = free_column()};
  if (const auto back = std::ranges::find(gone_, id, &GoneSource::id); back != gone_.end()) {
    source.told = back->told;
    gone_.erase(back);
  }
  const auto added = sources_.insert(std::ranges::lower_bound(sources_, id, {}, &Source::id), source);
  return added - sources_.begin();
}

Pulse Links::follower_contact(Ticks now) {
  constexpr std::uint8_t longest_detour_steps = 20;
  const bool patient = now - epoch_started_at_ <= settings_.timeout;
  const Pulse next = follower_pulse(contact_, &Header::contact, sources_, patient, [](const Source&) { return true; });
  if (!settings_.sources_change || reach() != Reach::reached) return next;
  // When a source leaves the range, the news takes a longer way, and that much longer to catch up.
  steps_without_news_ = next.time > contact_.time ? 0 : static_cast<std::uint8_t>(steps_without_news_ + 1);
  const auto is_reached = [](const Source& source) {
    return !source.silent && source.last.contact.reach == Reach::reached;
  };
  const bool waits = steps_without_news_ <= longest_detour_steps && std::ranges::any_of(sources_, is_reached);
  if (next.reach == Reach::lost && !waits) steps_without_news_ = 0;
  return next.reach == Reach::lost && waits ? contact_ : next;
}

void Links::listen(Ticks now) {
  if (epoch_started_at_ == never) epoch_started_at_ = now;
  stepped_at_ = now;
  for (Source& source : sources_) {
    if (source.fresh || source.heard_at == never || source.switching == Switching::off) source.heard_at = now;
    source.fresh = false;
    source.silent =
        source.switching == Switching::over || (!settings_.in_rounds() && now - source.heard_at > settings_.timeout);
  }
  for (std::size_t slot = settings_.sources_change ? sources_.size() : 0; slot-- > 0;) {
    if (sources_[slot].silent) remove(slot);
  }
  contact_ = leads() ? leader_pulse(contact_, &Header::contact, sources_, now) : follower_contact(now);
}

void Links::select(Ticks now) {
  memory_.compared = speed_;
  rule_of(settings_.selection).select({settings_, gain_, speed_, sources_, now, memory_});
  // A timeout can be wrong, so a lost source is dropped only while word from a leader comes some other way.
  if (reach() == Reach::lost) keep_all(sources_);
  if (reach() != Reach::reached) return;
  for (Source& source : sources_) source.kept = source.kept && !source.lost();
}

bool Links::is_at_rest(const Header& before) {
  const Header now = header();
  const auto keeps_pace = [&](Channel channel) {
    const Pulse& pulse = now.*channel;
    if (pulse.reach != (before.*channel).reach) return false;
    if (pulse.reach == Reach::reached) return pulse.time == (before.*channel).time + 1;
    // A source's pulse that moves would pass this one, which stands.
    return std::ranges::all_of(sources_, [&](const Source& source) {
      return source.lost() || (source.last.*channel).reach != Reach::reached;
    });
  };
  const auto awaits_timeout = [&](const Source& source) {
    return !source.silent && (!source.heard || source.heard_at != stepped_at_);
  };
  return now.epoch == before.epoch && now.value() == before.value() && reach() != Reach::waiting &&
         keeps_pace(&Header::contact) && keeps_pace(&Header::support) &&
         std::ranges::none_of(sources_, awaits_timeout) &&
         rule_of(settings_.selection).is_at_rest({settings_, gain_, speed_, sources_, stepped_at_, memory_});
}

void Links::rest_until(Ticks now) {
  for (Pulse* pulse : {&contact_, &memory_.support}) {
    if (pulse->reach == Reach::reached) pulse->time += now - stepped_at_;
  }
  stepped_at_ = now;
}

double Links::kept_pull() const {
  double pull = gain_;
  for (const Source& source : sources_) pull += source.followed() ? source.strength() : 0;
  return pull;
}

}  // namespace lento::detail
