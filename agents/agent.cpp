#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "agents/message_view.hpp"
#include "agents/rules/rule.hpp"
#include <lento/agents/dynamics.hpp>
#include <lento/agents/pulse.hpp>

namespace lento {
namespace {

void require(bool holds, const char* rule) {
  if (!holds) throw std::invalid_argument(rule);
}

void require_stable(const AgentSettings& settings, std::span<const Source> sources, double gain) {
  double pull = gain;
  for (const Source& source : sources) pull += settings.sources_change ? 0 : source.strength();
  require(std::isfinite(pull), "lento::Agent: weights and gain must be finite");
  require(settings.dynamics == Dynamics::discrete || settings.step * pull < 1,
          "lento::Agent: step * (sum of weights + gain) must be below 1; use a smaller step");
}

}  // namespace

Agent::Agent(const AgentSettings& settings, std::span<const double> weights, const Vector& state, const Vector& offset,
             std::span<const SenderId> ids)
    : settings_(settings),
      source_count_(static_cast<std::uint32_t>(weights.size())),
      sources_(weights.size()),
      values_(Eigen::MatrixXd::Zero(state.size(), first_source_column + static_cast<Eigen::Index>(weights.size()))),
      ids_rise_(std::is_sorted(ids.begin(), ids.end())),
      dimension_(static_cast<std::uint8_t>(state.size())) {
  require(state.size() > 0 && fits(state), "lento::Agent: the state must be finite and have at least one axis");
  require(offset.size() == 0 || fits(offset), "lento::Agent: the offset must be finite and match the state");
  axes(state_column) = state;
  if (offset.size() > 0) axes(offset_column) = offset;
  require(settings.step > 0 && settings.self_weight > 0 && settings.epsilon > 0 && settings.timeout >= 0,
          "lento::Agent: step, self_weight and epsilon must be positive, and timeout must not be negative");
  require(ids.empty() || ids.size() == weights.size(), "lento::Agent: give one id for each weight, or none");
  require(!settings.sources_change || weights.empty(),
          "lento::Agent: sources that change come by admit, not as weights");
  for (std::size_t slot = 0; slot < weights.size(); ++slot) {
    require(weights[slot] != 0, "lento::Agent: a zero weight is no link; leave the source out");
    sources_[slot] = {.weight = weights[slot], .last = {}, .id = ids.empty() ? slot : ids[slot]};
  }
  require_stable(settings_, sources_, 0);
}

void Agent::assign(const Role& role) {
  require(role.gain == 0 || (role.gain > 0 && fits(role.input) && (role.rate.size() == 0 || fits(role.rate))),
          "lento::Agent: a leader needs a positive gain and a finite input that matches the state");
  require(std::isfinite(role.turn + role.turn_rate), "lento::Agent: the turn must be finite");
  require_stable(settings_, own_sources(), role.gain);
  if (role.epoch < epoch_) return;
  if (role.epoch > epoch_) start_epoch(role.epoch);
  gain_ = role.gain;
  if (!leads()) return;
  axes(input_column) = role.input;
  if (values_.rows() == dimension()) return;
  rates(input_column) = role.rate.size() > 0 ? role.rate : Vector::Zero(dimension());
  turns(input_column) << role.turn, role.turn_rate;
}

void Agent::restart() {
  while (settings_.sources_change && source_count_ > 0) remove_source(source_count_ - 1);
  for (Source& source : own_sources())
    source = {.weight = source.weight, .last = {}, .id = source.id, .told = source.told};
  contact_ = {};
  stepped_at_ = never;
  start_epoch(0);
}

/// Drops what a header says about an epoch that is over. A sender that was cut off stays so until it says otherwise.
void Agent::expire(Header& header) {
  const Reach contact = header.contact.reach == Reach::lost ? Reach::lost : Reach::waiting;
  header = {.sent_at = header.sent_at, .contact = {never, contact}, .epoch = header.epoch};
}

void Agent::start_epoch(Epoch epoch) {
  epoch_ = epoch;
  gain_ = 0;
  memory_ = {};
  contact_ = {never, cut_off() ? Reach::lost : Reach::waiting};
  epoch_started_at_ = never;
  speed_ = 0;
  for (Source& source : own_sources()) {
    expire(source.last);
    source.chosen = source.kept = true;
  }
}

std::optional<std::size_t> Agent::slot_of(SenderId id) const {
  const auto found = ids_rise_ ? std::partition_point(sources().begin(), sources().end(),
                                                      [&](const Source& source) { return source.id < id; })
                               : std::find_if(sources().begin(), sources().end(),
                                              [&](const Source& source) { return source.id == id; });
  if (found == sources().end() || found->id != id) return std::nullopt;
  return found - sources().begin();
}

void Agent::reserve(std::size_t sources) {
  if (sources <= room()) return;
  sources_.resize(sources);
  values_.conservativeResize(Eigen::NoChange, first_source_column + static_cast<Eigen::Index>(sources));
}

void Agent::remove_source(std::size_t slot) {
  if (sources_[slot].told.exists) gone_.push_back({sources_[slot].id, sources_[slot].told});
  for (--source_count_; slot < source_count_; ++slot) {
    sources_[slot] = sources_[slot + 1];
    values_.col(column_of(slot)) = values_.col(column_of(slot + 1));
  }
}

std::optional<std::size_t> Agent::admit(SenderId id, double weight) {
  require(settings_.sources_change && weight != 0 && std::isfinite(weight),
          "lento::Agent: admit needs sources_change, and a finite weight other than zero");
  if (const std::optional<std::size_t> known = slot_of(id)) return known;
  if (source_count_ == room()) {
    // Without a way to a leader, it tries every newcomer in turn.
    const auto idle = std::find_if(sources_.begin(), sources_.end(), [&](const Source& source) {
      return !source.followed() || (!reached() && source.last.contact.reach != Reach::reached);
    });
    if (idle == sources_.end()) return std::nullopt;
    remove_source(static_cast<std::size_t>(idle - sources_.begin()));
  }
  std::size_t slot = source_count_++;
  for (; slot > 0 && sources_[slot - 1].id > id; --slot) {
    sources_[slot] = sources_[slot - 1];
    values_.col(column_of(slot)) = values_.col(column_of(slot - 1));
  }
  sources_[slot] = {.weight = weight, .last = {}, .id = id, .told = {.exists = false}};
  const auto back = std::find_if(gone_.begin(), gone_.end(), [&](const GoneSource& gone) { return gone.id == id; });
  if (back != gone_.end()) {
    sources_[slot].told = back->told;
    gone_.erase(back);
  }
  return slot;
}

bool Agent::receive(std::size_t slot, const Message& message) {
  require(message.state.size() == dimension(), "lento::Agent: a message's state must match the agent's dimension");
  if (slot >= sources_.size()) throw std::out_of_range("lento::Agent: there is no source in that slot");
  return receive(slot, message.header, axes_of(message.state));
}

Pulse Agent::follower_contact(Ticks now) {
  constexpr std::uint8_t longest_detour_steps = 20;
  const bool patient = now - epoch_started_at_ <= settings_.timeout;
  const Pulse next =
      follower_pulse(contact_, &Header::contact, own_sources(), patient, [](const Source&) { return true; });
  if (!settings_.sources_change || !reached()) return next;
  // When a source leaves the range, the news takes a longer way, and that much longer to catch up.
  steps_without_news_ = next.time > contact_.time ? 0 : static_cast<std::uint8_t>(steps_without_news_ + 1);
  const auto is_reached = [](const Source& source) {
    return !source.silent && source.last.contact.reach == Reach::reached;
  };
  const bool waits =
      steps_without_news_ <= longest_detour_steps && std::any_of(sources().begin(), sources().end(), is_reached);
  if (next.reach == Reach::lost && !waits) steps_without_news_ = 0;
  return next.reach == Reach::lost && waits ? contact_ : next;
}

void Agent::carry_rates() {
  values_.conservativeResizeLike(Eigen::MatrixXd::Zero(2 * dimension() + 2, values_.cols()));
}

void Agent::move_offset(const Vector& offset) {
  axes(state_column) += offset - axes(offset_column);
  axes(offset_column) = offset;
}

Eigen::Vector2d Agent::turn_consensus() const {
  const auto toward = [&](Eigen::Index column) -> Eigen::Vector2d {
    return values_.col(column).tail<2>() - values_.col(state_column).tail<2>();
  };
  Eigen::Vector2d drive = gain_ * toward(input_column);
  for (std::size_t slot = 0; slot < source_count_; ++slot) {
    if (sources_[slot].followed()) drive += sources_[slot].strength() * toward(column_of(slot));
  }
  return drive.isZero(0) ? drive : step_coefficient(settings_, kept_pull()) * drive;
}

void Agent::bring_up_to(Ticks now, Ticks step_ticks) {
  const auto steps_since = [&](Ticks time) {
    return time == never ? 1 : static_cast<double>(now - time) / static_cast<double>(step_ticks);
  };
  // A step ends with the estimate for the start of the next.
  const double elapsed = steps_since(stepped_at_);
  const auto move_on = [&](Eigen::Index column, double steps) {
    axes(column) += steps * rates(column);
    turns(column)[0] += steps * turns(column)[1];
  };
  move_on(state_column, elapsed - 1);
  for (std::size_t slot = 0; slot < source_count_; ++slot) {
    const Source& source = sources_[slot];
    const double steps = source.fresh ? steps_since(source.last.sent_at) - 1 : elapsed;
    if (source.heard && steps != 0) move_on(column_of(slot), steps);
  }
}

void Agent::listen(Ticks now) {
  if (epoch_started_at_ == never) epoch_started_at_ = now;
  stepped_at_ = now;
  for (Source& source : own_sources()) {
    if (source.fresh || source.heard_at == never) source.heard_at = now;
    source.fresh = false;
    source.silent = !settings_.in_rounds() && now - source.heard_at > settings_.timeout;
  }
  for (std::size_t slot = settings_.sources_change ? source_count_ : 0; slot-- > 0;) {
    if (sources_[slot].silent) remove_source(slot);
  }
  contact_ = leads() ? leader_pulse(contact_, &Header::contact, own_sources(), now) : follower_contact(now);
}

void Agent::select(Ticks now) {
  memory_.compared = speed_;
  rule_of(settings_.selection).select({settings_, gain_, speed_, own_sources(), now, memory_});
  // A timeout can be wrong, so a lost source is dropped only while word from a leader comes some other way.
  if (cut_off()) keep_all(own_sources());
  if (contact_.reach != Reach::reached) return;
  for (Source& source : own_sources()) source.kept = source.kept && !source.lost();
}

bool Agent::may_move(bool is_measured) const {
  return reached() || !(cut_off() || is_measured || settings_.sources_change);
}

double Agent::kept_pull() const {
  double pull = gain_;
  for (const Source& source : sources()) pull += source.followed() ? source.strength() : 0;
  return pull;
}

Vector Agent::consensus(Eigen::Index first_row) const {
  Vector change(dimension());
  const double coefficient = step_coefficient(settings_, kept_pull());
  for (Eigen::Index axis = first_row; axis < first_row + dimension(); ++axis) {
    const double own = values_(axis, state_column) - values_(axis, offset_column);
    double drive = gain_ * (values_(axis, input_column) - own);
    Eigen::Index column = first_source_column;
    for (const Source& source : sources()) {
      if (source.followed())
        drive += source.strength() * (std::copysign(1.0, source.weight) * values_(axis, column) - own);
      ++column;
    }
    change[axis - first_row] = coefficient * drive;
  }
  return change;
}

Vector Agent::decide(Ticks now) {
  listen(now);
  select(now);
  return may_move(false) ? consensus() : Vector::Zero(dimension());
}

void Agent::move_to(const Vector& state) {
  require(state.size() == dimension(), "lento::Agent: the new state must match the agent's dimension");
  double squares = 0;
  double magnitude = 0;
  for (Eigen::Index axis = 0; axis < dimension(); ++axis) {
    const double change = state[axis] - std::exchange(values_(axis, state_column), state[axis]);
    squares += change * change;
    magnitude = std::max(magnitude, std::abs(state[axis]) + std::abs(values_(axis, offset_column)));
  }
  speed_ = observed_speed(std::sqrt(squares), magnitude);
}

void Agent::step(Ticks now) { move_to(axes(state_column) + decide(now)); }

void Agent::measure(const Vector& measured) {
  require(fits(measured), "lento::Agent: the measured state must be finite and match the state");
  move_to(measured);
}

Vector Agent::step(Ticks now, const Vector& measured) {
  measure(measured);
  const Vector change = decide(now);
  return may_move(true) ? change : Vector(Vector::Zero(dimension()));
}

Message Agent::message() const {
  return {{stepped_at_, memory_.value, speed_, contact_, memory_.support, epoch_},
          axes(state_column) - axes(offset_column)};
}

bool Agent::held_back() const {
  return memory_.may_prune && tempo_status() == TempoStatus::stopped && memory_.support.reach != Reach::reached;
}

std::optional<double> Agent::tempo(std::size_t slot) const {
  const Source& source = sources_.at(slot);
  return source.heard && !source.lost() ? rule_of(settings_.selection).tempo(memory_.compared, source) : std::nullopt;
}

}  // namespace lento
