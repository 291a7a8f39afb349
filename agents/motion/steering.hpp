#pragma once

#include <span>
#include <vector>

#include "agents/motion/limits.hpp"
#include <lento/agents/message.hpp>

namespace lento {

using Point = Eigen::Vector3d;

[[nodiscard]] inline Point point_of(const auto& vector) {
  return {vector[0], vector[1], vector.size() > 2 ? vector[2] : 0};
}

/// Keeps one agent `spacing` away from all that it hears. In a step it closes at most half of the gap to any place
/// where a neighbor may be by now, so two agents that both do so never meet. docs/swarms.md has what that assumes.
class Steering {
 public:
  explicit Steering(const MotionLimits& limits) : limits_(limits) {}

  /// Allocates all that it will ever need.
  void reserve() { neighbors_.resize(limits_.most_neighbors); }

  /// Returns false for a duplicate, or a message that a newer one overtook.
  bool hear(SenderId id, Ticks sent_at, const Point& position, const Point& own);

  /// Begins a step from `own`. A message's position is that of `lead` ticks after it was sent.
  void look_around(Ticks now, Ticks lead, const Point& own);

  /// A safe step for `wanted`: along the neighbors, or to the right of them.
  [[nodiscard]] Point steer(const Point& wanted);

  /// `step`, shortened until it is safe.
  [[nodiscard]] Point shortened(const Point& step) const;

  /// Whether it stands because it cannot know all its neighbors: it has just started, or they are too many.
  [[nodiscard]] bool is_unsure() const { return is_unsure_; }

 private:
  struct Neighbor {
    SenderId id = 0;
    Ticks sent_at = never;
    Ticks heard_at = never;
    Point position = Point::Zero();
    double heard_distance = 0;
    double receding = 0;  ///< By how much that grew in a step.
    Ticks older_sent_at = never;
    int older_messages = 0;  ///< In a row, each after the one before, since it has been silent.
    // As of this step:
    Point toward = Point::Zero();
    double allowance = 0;  ///< How far it may move toward any place where the neighbor may be.
    double sine = 0;       ///< Of the half angle that those places cover.

    /// Of those places' directions, the one that `step` goes most along.
    [[nodiscard]] Point worst_direction(const Point& step) const;
  };

  [[nodiscard]] std::span<const Neighbor> near() const { return {neighbors_.data(), near_count_}; }
  [[nodiscard]] bool has_started_over(Neighbor& neighbor, Ticks sent_at) const;
  [[nodiscard]] bool may_have_left(const Neighbor& neighbor) const;
  [[nodiscard]] Point deflected(Point step) const;
  [[nodiscard]] Point along_edge(const Point& wanted);

  MotionLimits limits_;
  std::vector<Neighbor> neighbors_;  ///< Those that can limit this step first, then the others, then room for more.
  std::size_t near_count_ = 0;
  std::size_t count_ = 0;
  Ticks now_ = never;
  double farthest_heard_ = 0;
  Point own_ = Point::Zero();
  Point held_at_ = Point::Zero();
  double held_for_ = 0;  ///< How far it would have come since it was first hindered there.
  double detour_ = 0;    ///< Radians to the right, while it follows the edge of what held it.
  bool missed_someone_ = true;
  bool is_unsure_ = true;
  Ticks unsure_until_ = never;
};

}  // namespace lento
