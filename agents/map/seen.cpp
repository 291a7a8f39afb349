#include <algorithm>

#include "agents/map/seen.hpp"

namespace lento {
namespace {

/// One point stands for all hits within this part of the spacing.
constexpr double grain_spacings = 1.0 / 16;

/// Whether the point is within `radius` of a robot, as that was a moment ago or may be by now.
bool is_on_a_robot(std::span<const Neighbor> robots, const Flat& point, double radius) {
  constexpr double steps_of_a_scan = 2;
  return std::ranges::any_of(robots, [&](const Neighbor& robot) {
    const Flat position = robot.claim.from.head<2>();
    const Flat velocity = robot.is_still ? Flat::Zero() : Flat(robot.claim.velocity.head<2>());
    const double reach = radius + robot.claim.radius;
    const double steps = robot.age_steps + steps_of_a_scan;
    if ((point - position).lpNorm<Eigen::Infinity>() > reach + steps * velocity.lpNorm<1>()) return false;
    return gap_to({position - steps_of_a_scan * velocity, position + steps * velocity}, point) < reach;
  });
}

}  // namespace

void Seen::reserve(std::size_t most_told) {
  hits_.reserve(2 * most_points);
  spots_.reserve(most_points);
  told_.reserve(most_told);
  tree_.reserve(most_points + most_told);
}

void Seen::renew() {
  spots_.clear();
  for (const Hit& hit : hits_) spots_.push_back(hit.spot);
  tree_.assign(spots_, told_);
  ++changes_;
}

void Seen::tell(std::span<const Obstacle> obstacles) {
  const auto are_same = [](const Obstacle& one, const Obstacle& other) {
    return one.from == other.from && one.to == other.to && one.radius == other.radius;
  };
  if (std::ranges::equal(obstacles, std::span(told_).first(told_by_host_), are_same)) return;
  told_.erase(told_.begin(), told_.begin() + static_cast<std::ptrdiff_t>(told_by_host_));
  told_.insert(told_.begin(), obstacles.begin(), obstacles.end());
  told_by_host_ = obstacles.size();
  renew();
}

void Seen::set_standing(std::span<const Obstacle> robots) {
  told_.resize(told_by_host_);
  told_.insert(told_.end(), robots.begin(), robots.end());
  renew();
}

void Seen::forget_the_farthest(const Flat& from) {
  if (hits_.size() <= most_points) return;
  std::ranges::nth_element(hits_, hits_.begin() + most_points, {},
                           [&](const Hit& hit) { return (hit.spot.from - from).squaredNorm(); });
  hits_.resize(most_points);
}

bool Seen::forget_what_has_gone(const Scan& scan, const Walls& walls, double now) {
  constexpr double patient_seconds = 1;
  constexpr double longest_scan_seconds = 0.25;  // After a longer gap, the hit has been out of view meanwhile.
  constexpr double rounding = 1e-6;
  const double grain = grain_spacings * walls.surroundings().spacing;
  for (Hit& hit : hits_) {
    const Evidence evidence = evidence_of(scan, hit.spot.from, grain);
    if (evidence == Evidence::none) continue;
    if (evidence == Evidence::passed) {
      hit.missed_for = HUGE_VAL;
    } else if (evidence == Evidence::stopped || walls.tree().is_in_way(scan.position, hit.spot.from, rounding, false)) {
      hit = {hit.spot};
    } else {
      hit.missed_for += std::min(now - hit.missed_at.value_or(now), longest_scan_seconds);
      hit.missed_at = now;
    }
  }
  return std::erase_if(hits_, [](const Hit& hit) { return hit.missed_for > patient_seconds - rounding; }) > 0;
}

bool Seen::add_hits(const Scan& scan, const Walls& walls, std::span<const Neighbor> robots) {
  const double spacing = walls.surroundings().spacing;
  const double pose_error = walls.surroundings().pose_error;
  const double grain = grain_spacings * spacing;
  bool has_added = false;
  for (std::size_t ray = 0; ray < scan.ranges.size(); ++ray) {
    const std::optional<double> length = hit_length(scan, ray);
    if (!length) continue;
    const auto index = static_cast<double>(ray);
    const Flat hit = ray_origin(scan, index) + std::max(*length, grain) * ray_direction(scan, index);
    // The tree still holds what this scan has erased, but no hit is within the grain of that, or it would have stayed.
    const bool is_known = (has_added && (hits_.back().spot.from - hit).norm() < grain) ||
                          tree_.is_within(hit, -pose_error) || walls.is_on_blocked_cell(hit) ||
                          walls.tree().is_within(hit, grain + pose_error);
    if (is_known || is_on_a_robot(robots, hit, spacing / 2 + pose_error)) continue;
    if (hits_.size() == 2 * most_points) forget_the_farthest(scan.position);
    hits_.push_back({{hit, hit, grain + pose_error}});
    has_added = true;
  }
  forget_the_farthest(scan.position);
  return has_added;
}

void Seen::take(const Scan& scan, double now, const Walls& walls, std::span<const Neighbor> robots) {
  const bool has_lost = forget_what_has_gone(scan, walls, now);
  const bool has_added = add_hits(scan, walls, robots);
  if (has_lost || has_added) renew();
}

}  // namespace lento
