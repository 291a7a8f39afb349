#include <algorithm>
#include <numbers>

#include "agents/map/seen.hpp"

namespace lento {
namespace {

/// One point stands for all hits within this part of the spacing.
constexpr double grain_spacings = 1.0 / 16;

/// How far a ray has found nothing. Nothing if it tells nothing.
std::optional<double> free_length(const Scan& scan, float range) {
  if (std::isinf(range)) return range > 0 ? scan.range_max : scan.range_min;
  // A driver may write 0 for no reading, also where its range_min is 0.
  return range > 0 && range >= scan.range_min && range <= scan.range_max ? std::optional<double>(range) : std::nullopt;
}

/// Whether some ray goes through the point's grain, and none ends at or before it.
bool is_seen_through(const Scan& scan, const Flat& point, double grain) {
  constexpr double full_turn = 2 * std::numbers::pi;
  constexpr double most_rays_aside = 8;  // It bounds the work for a point that is very near.
  const Flat way = point - scan.position;
  const double distance = way.norm();
  if (distance + grain >= scan.range_max || distance < scan.range_min) return false;
  const auto last = static_cast<double>(scan.ranges.size() - 1);
  const double step = std::abs(scan.angle_increment);
  const double from_middle = std::remainder(
      std::atan2(way.y(), way.x()) - scan.yaw - scan.angle_min - last / 2 * scan.angle_increment, full_turn);
  const double index = last / 2 + from_middle / scan.angle_increment;
  const double aside = std::max(grain / std::max(distance, grain) / step, 1.0);
  if (index < -1 || index > last + 1) return false;
  const auto count = static_cast<int>(std::min(std::ceil(aside), most_rays_aside));
  bool is_passed = false;
  for (int ray = -count; ray <= count; ++ray) {
    const double at = std::clamp(std::round(index + aside * ray / count), 0.0, last);
    const std::optional<double> length = free_length(scan, scan.ranges[static_cast<std::size_t>(at)]);
    if (length && *length <= distance + grain) return false;
    is_passed = is_passed || length;
  }
  return is_passed;
}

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

bool is_usable(const Scan& scan) {
  constexpr double least_radians_apart = 1e-6;
  return !scan.ranges.empty() &&
         std::isfinite(scan.position.squaredNorm() + scan.yaw + scan.angle_min + scan.angle_increment +
                       scan.range_max) &&
         std::abs(scan.angle_increment) > least_radians_apart && scan.range_min >= 0 && scan.range_min < scan.range_max;
}

bool has_readings(const Scan& scan) {
  return std::ranges::any_of(scan.ranges, [&](float range) { return free_length(scan, range).has_value(); });
}

void Seen::reserve(std::size_t most_told) {
  points_.reserve(2 * most_points);
  told_.reserve(most_told);
  tree_.reserve(most_points + most_told);
}

void Seen::renew() {
  tree_.assign(points_, told_);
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
  if (points_.size() <= most_points) return;
  std::ranges::nth_element(points_, points_.begin() + most_points, {},
                           [&](const Obstacle& point) { return (point.from - from).squaredNorm(); });
  points_.resize(most_points);
}

void Seen::take(const Scan& scan, const Walls& walls, std::span<const Neighbor> robots) {
  const double spacing = walls.surroundings().spacing;
  const double pose_error = walls.surroundings().pose_error;
  const double grain = grain_spacings * spacing;
  // The tree keeps these until the end, but no hit is within their grain, or they would not go.
  const bool has_lost =
      std::erase_if(points_, [&](const Obstacle& point) { return is_seen_through(scan, point.from, grain); }) > 0;
  bool has_added = false;
  for (std::size_t ray = 0; ray < scan.ranges.size(); ++ray) {
    const std::optional<double> length = free_length(scan, scan.ranges[ray]);
    if (!length || scan.ranges[ray] == HUGE_VALF) continue;
    const double angle = scan.yaw + scan.angle_min + static_cast<double>(ray) * scan.angle_increment;
    const Flat hit = scan.position + std::max(*length, grain) * Flat(std::cos(angle), std::sin(angle));
    const bool is_known = (has_added && (points_.back().from - hit).norm() < grain) ||
                          tree_.is_within(hit, -pose_error) || walls.is_on_blocked_cell(hit) ||
                          walls.tree().is_within(hit, grain + pose_error);
    if (is_known || is_on_a_robot(robots, hit, spacing / 2 + pose_error)) continue;
    if (points_.size() == 2 * most_points) forget_the_farthest(scan.position);
    points_.push_back({hit, hit, grain + pose_error});
    has_added = true;
  }
  forget_the_farthest(scan.position);
  if (has_lost || has_added) renew();
}

}  // namespace lento
