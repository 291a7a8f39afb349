#include "agents/motion/neighbors.hpp"

namespace lento {

std::size_t Neighbors::index_of(SenderId id) const {
  const bool is_after_last = next_ == 0 || (next_ <= known_.size() && known_[next_ - 1].id < id);
  if (is_after_last && (next_ == known_.size() || known_[next_].id >= id)) return next_;
  const auto is_before = [&](const Neighbor& one) { return one.id < id; };
  return static_cast<std::size_t>(std::partition_point(all().begin(), all().end(), is_before) - all().begin());
}

const Neighbor* Neighbors::find(SenderId id) const {
  const std::size_t index = index_of(id);
  return index < known_.size() && known_[index].id == id ? &known_[index] : nullptr;
}

// A duplicate is as old as a message from a clock that was set back, but only that clock goes on ticking.
bool Neighbors::has_started_over(const MotionLimits& limits, Neighbor& neighbor, Ticks sent_at) const {
  constexpr int enough_messages = 3;
  const bool goes_on = sent_at > neighbor.older_sent_at && sent_at < neighbor.sent_at;
  neighbor.older_messages = goes_on ? neighbor.older_messages + 1 : 0;
  neighbor.older_sent_at = sent_at;
  const bool is_silent = neighbor.heard_at != never && now_ - neighbor.heard_at > limits.blind_ticks;
  return is_silent && neighbor.older_messages >= enough_messages;
}

bool Neighbors::free_an_entry(const MotionLimits& limits, double distance) {
  if (known_.size() == limits.most_neighbors) {
    const auto is_nearer = [](const Neighbor& one, const Neighbor& other) {
      return one.heard_distance < other.heard_distance;
    };
    const auto farthest = std::max_element(known_.begin(), known_.end(), is_nearer);
    missed_someone_ = missed_someone_ || std::max(distance, farthest->heard_distance) < limits.safe_distance();
    if (distance >= farthest->heard_distance) return false;
    known_.erase(farthest);
  }
  return true;
}

bool Neighbors::hear(const MotionLimits& limits, SenderId id, const MessageView& message, const Point& own) {
  const Point position = point_of(message.position);
  const double distance = (position - own).norm();
  const Ticks sent_at = message.header.sent_at;
  farthest_heard_ = std::max(farthest_heard_, distance);
  std::size_t index = index_of(id);
  if (index == known_.size() || known_[index].id != id) {
    if (distance > limits.hearing() || !free_an_entry(limits, distance)) return true;
    index = index_of(id);
    known_.insert(known_.begin() + static_cast<std::ptrdiff_t>(index),
                  {.id = id, .claim = {.from = position}, .sent_at = sent_at, .heard_distance = distance});
  } else if (sent_at <= known_[index].sent_at && !has_started_over(limits, known_[index], sent_at)) {
    return false;
  }
  next_ = index + 1;

  Neighbor& neighbor = known_[index];
  const double ticks = static_cast<double>(sent_at) - static_cast<double>(neighbor.sent_at);
  const double per_step = std::min(static_cast<double>(limits.step_ticks) / std::max(ticks, 1.0), 1.0);
  const auto velocity = [&] { return shortened_to(per_step * (position - neighbor.claim.from), limits.max_step); };
  neighbor.earlier_squared_speed = neighbor.claim.velocity.squaredNorm();
  if (message.body != nullptr) {
    neighbor.claim = message.body->claim;
  } else {
    neighbor.claim = {position, position, 0, velocity(), limits.max_step};
  }
  neighbor.room = message.body != nullptr ? message.body->room : 0;
  neighbor.request = message.body != nullptr ? message.body->request : detail::Request();
  if (neighbor.stands_since == never ||
      4 * (position - neighbor.stands_at).squaredNorm() > limits.spacing * limits.spacing) {
    neighbor.stands_at = position;
    neighbor.stands_since = now_;
  }
  neighbor.receding = per_step * (distance - neighbor.heard_distance);
  neighbor.heard_distance = distance;
  neighbor.sent_at = sent_at;
  neighbor.heard_at = neighbor.older_sent_at = never;
  neighbor.older_messages = 0;
  return true;
}

bool Neighbors::may_have_left(const MotionLimits& limits, const Neighbor& neighbor) const {
  constexpr double most_lost_messages = 10;
  if (limits.radio == Hearing::sure) return true;
  if (neighbor.heard_distance > limits.hearing() - limits.distance_in(limits.blind_ticks + 3 * limits.step_ticks))
    return true;
  const double reach = std::max(limits.range > 0 ? limits.range : limits.safe_distance(), farthest_heard_);
  return limits.radio == Hearing::unknown && neighbor.heard_distance + most_lost_messages * neighbor.receding > reach;
}

void Neighbors::age(const MotionLimits& limits, Ticks now, Ticks lead) {
  const Ticks to_hear_all = now == 0 ? limits.opening_ticks.value_or(limits.blind_ticks) : limits.blind_ticks;
  if (missed_someone_) unsure_until_ = now + to_hear_all + (unsure_until_ == never ? 0 : 1);
  missed_someone_ = false;
  is_unsure_ = now < unsure_until_;
  now_ = now;
  next_ = 0;
  std::size_t kept = 0;
  for (std::size_t index = 0; index < known_.size(); ++index) {
    Neighbor& neighbor = known_[index];
    if (neighbor.heard_at == never) neighbor.heard_at = now;
    const Ticks age =
        std::max(now - neighbor.heard_at, neighbor.sent_at == never ? 0 : std::abs(now - lead - neighbor.sent_at));
    if (age > limits.blind_ticks && may_have_left(limits, neighbor)) continue;
    neighbor.age_steps = age == 0 ? 0 : limits.steps_in(std::min(age, limits.blind_ticks));
    neighbor.growth = growth_of(neighbor.claim, limits.has_bodies ? std::ceil(neighbor.age_steps) : neighbor.age_steps);
    neighbor.is_still = age > limits.blind_ticks || neighbor.claim.max_speed == 0;
    if (kept != index) known_[kept] = neighbor;
    ++kept;
  }
  known_.resize(kept);
}

}  // namespace lento
