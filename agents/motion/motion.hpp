#pragma once

#include "agents/motion/field_of_view.hpp"
#include "agents/motion/jam_watch.hpp"
#include "agents/motion/near_obstacles.hpp"

namespace lento {

/// Takes an agent's wish through the stages to a safe move, among its neighbors and the obstacles near it.
class Motion {
 public:
  explicit Motion(const MotionLimits& limits) : limits_(limits), own_(limits.own), may_reverse_(limits.own.reverses) {}

  /// Allocates all that it will ever need, with at most that many obstacles on its map.
  void reserve(std::size_t mapped_obstacles);
  /// Forgets the others, as after a crash. A body goes on braking.
  void restart();

  /// With a spacing. Returns false for a duplicate, or a message that a newer one overtook.
  bool hear(SenderId sender, const MessageView& message, const Point& own) {
    return neighbors_.hear(limits_, sender, message, own);
  }
  /// Returns whether that agent was a neighbor.
  bool forget(SenderId id) { return neighbors_.forget(id); }

  /// Begins a step, in which the agent brakes unless it is told to `steer`.
  void look(const Sighting& sighting, Ticks now, bool is_measured);
  void steer(Wish wish);
  /// Brakes in this step, whatever it has steered for.
  void brake() { own_.command(own_.braking()); }
  /// Limits the speed to `part` of the top speed.
  void slow_down(double part) { speed_part_ = part; }
  /// From now on it goes only where that view covers. Without one it goes anywhere.
  void keep_within(const std::optional<FieldOfView>& view);
  /// It stands while it is blind.
  void set_blind(bool is_blind) { is_blind_ = is_blind; }
  /// In a step in which its host has it stand. That is no jam.
  void note_standing() { jam_.note_standing(); }

  [[nodiscard]] const MotionLimits& limits() const { return limits_; }
  [[nodiscard]] const OwnMotion& own() const { return own_; }
  [[nodiscard]] OwnMotion& own() { return own_; }
  /// The time that its steps have taken.
  [[nodiscard]] double seconds() const { return static_cast<double>(steps_) / limits_.own.steps_in_second; }
  [[nodiscard]] NearObstacles& obstacles() { return obstacles_; }
  /// How far from the agent an obstacle can matter in this step.
  [[nodiscard]] double obstacle_reach() const;
  [[nodiscard]] Scene scene() const {
    return {limits_, own_, neighbors_.all(), obstacles_.all(), room(), obstacles_.arena()};
  }
  /// Whether the agent stands because it cannot know all that is near.
  [[nodiscard]] bool is_unsure() const {
    return (limits_.spacing > 0 && neighbors_.is_unsure()) || obstacles_.has_too_many() || is_blind_;
  }
  /// Whether it stands in this step because no turn brings its way into view.
  [[nodiscard]] bool looks_away() const { return looks_away_; }
  /// Whether that agent was so near, when it was last heard, that it may soon have to be made way for.
  [[nodiscard]] bool is_near(SenderId id) const;
  [[nodiscard]] bool is_jammed() const { return jam_.is_jammed(limits_); }
  [[nodiscard]] bool has_lately_stood() const { return jam_.has_lately_stood(limits_); }
  [[nodiscard]] double room() const { return jam_.room(limits_); }

 private:
  [[nodiscard]] Move move_for(const Scene& scene, const Wish& wish, const Point& velocity);

  MotionLimits limits_;
  OwnMotion own_;
  Neighbors neighbors_;
  NearObstacles obstacles_;
  JamWatch jam_;
  std::optional<FieldOfView> view_;
  std::int64_t steps_ = 0;
  double speed_part_ = 1;
  bool may_reverse_;  ///< As the base was declared. `limits_` also goes by the view.
  bool is_resting_ = true;
  bool is_blind_ = false;
  bool looks_away_ = false;
};

}  // namespace lento
