#pragma once

#include <memory>
#include <optional>

#include "agents/map/route.hpp"
#include "agents/motion/scene.hpp"

namespace lento::detail {

/// What an agent needs to move among others: sources by range, and the stages from a wish to a safe move.
class Motion {
 public:
  /// With a range, only `ids` can become sources, unless `anyone` can.
  Motion(const MotionLimits& limits, std::span<const SenderId> ids, std::span<const double> weights, bool anyone,
         std::shared_ptr<const Map> map);

  /// Allocates all that it will ever need.
  void reserve();
  /// It forgets the others, but a body goes on braking.
  void restart();

  /// With a range: the weight of the link from that sender, if there is one at this distance.
  [[nodiscard]] std::optional<double> link_from(SenderId sender, double distance) const {
    if (distance > limits_.range) return std::nullopt;
    return anyone_ ? 1 : listed_link_from(sender);
  }
  [[nodiscard]] bool is_near(double distance) const { return distance <= hearing_; }
  /// With a spacing. Returns false for a duplicate, or a message that a newer one overtook.
  bool hear(SenderId sender, const MessageView& message, const Point& own) {
    return neighbors_.hear(limits_, sender, message, own);
  }
  /// Returns false, and stands until the next call, if there is no room for them.
  bool see(std::span<const Obstacle> obstacles);

  /// Begins a step, in which it brakes unless it is told to `steer`.
  void look(const Sighting& sighting, Ticks now, bool is_measured);
  /// Steers toward a place that moves at `rate`, round whatever the map has in the way.
  void go_to_place(const Point& place, const Point& rate);
  /// `is_place_moving` keeps it from resting.
  void steer(Wish wish, bool is_place_moving);
  void brake() { own_.command(own_.braking()); }
  /// To that part of its top speed.
  void slow_down(double part) { speed_part_ = part; }

  [[nodiscard]] const MotionLimits& limits() const { return limits_; }
  [[nodiscard]] const OwnMotion& own() const { return own_; }
  [[nodiscard]] OwnMotion& own() { return own_; }
  /// Whether it stands because it cannot know all that is near.
  [[nodiscard]] bool is_unsure() const {
    return (limits_.spacing > 0 && neighbors_.is_unsure()) || has_too_many_obstacles_;
  }
  /// Whether others have kept it from getting anywhere, for as long as ten spacings take.
  [[nodiscard]] bool is_jammed() const {
    return limits_.spacing > 0 && hindered_steps_ * limits_.own.max_speed > 10 * limits_.spacing;
  }

  /// Whether its place has been still, and out of its reach, for longer than an estimate takes to pass by.
  [[nodiscard]] bool is_blocked() const {
    constexpr int passing_steps = 20;
    return blocked_steps_ > passing_steps;
  }
  /// What it asks the others for. To those at rest, one that they have stopped would seem content.
  [[nodiscard]] double room() const;

  /// Where it truly is in a model, and else where it was last measured.
  Sighting pose;
  Point offset = Point::Zero();  ///< In the formation, before the turn.

 private:
  struct Link {
    SenderId source = 0;
    double weight = 1;
  };

  [[nodiscard]] Scene scene() const {
    return {limits_,          own_,
            neighbors_.all(), {obstacles_.data(), obstacle_count_},
            room(),           map_ ? &map_->surroundings().arena : nullptr};
  }
  void find_obstacles();
  [[nodiscard]] std::optional<double> listed_link_from(SenderId sender) const;
  void watch_for_jam(const Point& wanted);

  MotionLimits limits_;
  double hearing_;
  std::vector<Link> links_;  ///< In order of source.
  bool anyone_;
  Neighbors neighbors_;
  std::shared_ptr<const Map> map_;  ///< Null if there is none.
  Route route_;
  std::vector<Obstacle> obstacles_;  ///< Those that the host has seen, those near it on the map, and room for more.
  std::size_t seen_count_ = 0;
  std::size_t obstacle_count_ = 0;
  OwnMotion own_;
  double speed_part_ = 1;
  Point hindered_at_ = Point::Zero();
  double hindered_steps_ = 0;
  double way_left_ = 0;
  std::int64_t blocked_steps_ = 0;
  bool is_resting_ = true;
  bool has_too_many_obstacles_ = false;
};

}  // namespace lento::detail
