#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include <Eigen/Geometry>

#include "agents/motion/steering.hpp"

namespace lento {
namespace {

/// A step that keeps less of its length than this is hindered.
constexpr double enough = 0.6;

/// Clockwise as seen from above. A step that is nearly vertical turns about the x axis instead.
Point turned_right(const Point& step, double angle) {
  if (angle == 0) return step;
  const bool is_vertical = std::abs(step.z()) > 0.9 * step.norm();
  const Point right = step.cross(is_vertical ? Point::UnitX() : Point::UnitZ()).normalized() * step.norm();
  return std::cos(angle) * step + std::sin(angle) * right;
}

}  // namespace

// A duplicate is as old as a message from a clock that was set back, but only that clock goes on ticking.
bool Steering::has_started_over(Neighbor& neighbor, Ticks sent_at) const {
  constexpr int enough_messages = 3;
  const bool goes_on = sent_at > neighbor.older_sent_at && sent_at < neighbor.sent_at;
  neighbor.older_messages = goes_on ? neighbor.older_messages + 1 : 0;
  neighbor.older_sent_at = sent_at;
  const bool is_silent = neighbor.heard_at != never && now_ - neighbor.heard_at > limits_.blind_ticks;
  return is_silent && neighbor.older_messages >= enough_messages;
}

bool Steering::hear(SenderId id, Ticks sent_at, const Point& position, const Point& own) {
  const double distance = (position - own).norm();
  const std::span<Neighbor> known(neighbors_.data(), count_);
  Neighbor heard{id, sent_at, never, position, distance};
  farthest_heard_ = std::max(farthest_heard_, distance);
  if (const auto same = std::find_if(known.begin(), known.end(), [&](const Neighbor& one) { return one.id == id; });
      same != known.end()) {
    if (sent_at <= same->sent_at && !has_started_over(*same, sent_at)) return false;
    const double ticks = static_cast<double>(sent_at) - static_cast<double>(same->sent_at);
    heard.receding = (distance - same->heard_distance) / std::max(ticks / static_cast<double>(limits_.step_ticks), 1.0);
    *same = heard;
    return true;
  }
  if (distance > limits_.hearing()) return true;
  if (count_ < limits_.most_neighbors) {
    if (count_ == neighbors_.size()) neighbors_.emplace_back();
    neighbors_[count_++] = heard;
    return true;
  }
  const auto distance_of = [&](const Neighbor& one) { return (one.position - own).norm(); };
  Neighbor& farthest = *std::max_element(known.begin(), known.end(), [&](const Neighbor& one, const Neighbor& other) {
    return distance_of(one) < distance_of(other);
  });
  missed_someone_ = missed_someone_ || std::max(distance, distance_of(farthest)) < limits_.safe_distance();
  if (distance < distance_of(farthest)) farthest = heard;
  return true;
}

bool Steering::may_have_left(const Neighbor& neighbor) const {
  constexpr double most_lost_messages = 10;
  if (neighbor.heard_distance > limits_.hearing() - limits_.distance_in(limits_.blind_ticks + 3 * limits_.step_ticks))
    return true;
  const double reach = std::max(limits_.range > 0 ? limits_.range : limits_.safe_distance(), farthest_heard_);
  return limits_.radio == Hearing::unknown && neighbor.heard_distance + most_lost_messages * neighbor.receding > reach;
}

void Steering::look_around(Ticks now, Ticks lead, const Point& own) {
  if (missed_someone_) unsure_until_ = now + limits_.blind_ticks + (unsure_until_ == never ? 0 : 1);
  missed_someone_ = false;
  now_ = now;
  own_ = own;
  is_unsure_ = now < unsure_until_;
  const double spacing = limits_.spacing * (1 + 1e-12);  // So that rounding never takes a distance below it.
  near_count_ = 0;
  for (std::size_t index = 0; index < count_;) {
    Neighbor& neighbor = neighbors_[index];
    if (neighbor.heard_at == never) neighbor.heard_at = now;
    const Ticks age =
        std::max(now - neighbor.heard_at, neighbor.sent_at == never ? 0 : std::abs(now - lead - neighbor.sent_at));
    if (age > limits_.blind_ticks && may_have_left(neighbor)) {
      neighbor = neighbors_[--count_];
      continue;
    }
    const double drift = limits_.distance_in(std::min(age, limits_.blind_ticks));
    const double distance = (neighbor.position - own).norm();
    neighbor.allowance = std::max((distance - drift - spacing) / (2 * limits_.steps_ahead), 0.0);
    if (neighbor.allowance < limits_.max_step) {
      neighbor.toward = (neighbor.position - own).normalized();
      neighbor.sine = drift < distance ? drift / distance : 1;
      std::swap(neighbor, neighbors_[near_count_++]);
    }
    ++index;
  }
}

Point Steering::Neighbor::worst_direction(const Point& step) const {
  if (sine == 0) return toward;
  const double along = step.dot(toward);
  const double cosine = std::sqrt(1 - sine * sine);
  if (sine == 1 || along >= cosine * step.norm()) return step.normalized();
  const Point across = step - along * toward;
  // Straight away from it, what is left across is rounding.
  return across.norm() < 1e-9 * -along ? Point(cosine * toward) : Point(cosine * toward + sine * across.normalized());
}

Point Steering::shortened(const Point& step) const {
  double part = is_unsure_ ? 0 : 1;
  for (const Neighbor& neighbor : near()) {
    const double closing = step.dot(neighbor.worst_direction(step));
    if (part * closing > neighbor.allowance) part = neighbor.allowance / closing;
  }
  return part * step;
}

Point Steering::deflected(Point step) const {
  constexpr int most_passes = 8;
  // Aiming a little inside each limit leaves `shortened` nothing to take where there is no allowance at all.
  const double length = step.norm();
  const double slack = 1e-3 * length;
  bool changed = true;
  for (int pass = 0; pass < most_passes && changed; ++pass) {
    changed = false;
    for (const Neighbor& neighbor : near()) {
      const Point worst = neighbor.worst_direction(step);
      const double excess = step.dot(worst) - neighbor.allowance;
      if (excess <= 0) continue;
      step -= std::min(excess + slack, step.norm()) * worst;
      changed = true;
    }
  }
  return shortened(step.norm() > length ? Point(length / step.norm() * step) : step);
}

Point Steering::along_edge(const Point& wanted) {
  constexpr double further = 0.6;
  constexpr double widest = 1.5 * std::numbers::pi;
  // It turns back no faster than the way round a neighbor bends, or it would fall back into the gap that held it.
  detour_ = std::max(detour_ - limits_.max_step / limits_.spacing, 0.0);
  Point best = deflected(turned_right(wanted, detour_));
  for (double angle = detour_ + further; best.norm() < enough * wanted.norm() && angle < widest; angle += further) {
    const Point other = deflected(turned_right(wanted, angle));
    if (other.norm() <= best.norm()) continue;
    best = other;
    detour_ = angle;
  }
  return best;
}

Point Steering::steer(const Point& wanted) {
  constexpr double sidestep = 50 * std::numbers::pi / 180;
  constexpr double patience_spacings = 9;
  if (is_unsure_) return Point::Zero();
  if ((own_ - held_at_).norm() > limits_.spacing / 2) {
    held_at_ = own_;
    held_for_ = 0;
  }
  // Following an edge gets out of any pocket, but it is a long way round for one that would have opened.
  if (detour_ > 0 || held_for_ > patience_spacings * limits_.spacing) {
    held_for_ = 0;
    return along_edge(wanted);
  }
  Point straight = deflected(wanted);
  if (straight.norm() >= enough * wanted.norm()) return straight;
  held_for_ += limits_.max_step;
  // All turn the same way, so two that meet pass each other, and a crowd goes round.
  const Point aside = deflected(turned_right(wanted, sidestep));
  return aside.norm() > straight.norm() ? aside : straight;
}

}  // namespace lento
