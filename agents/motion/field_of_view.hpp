#pragma once

#include <bitset>

#include "agents/motion/scene.hpp"

namespace lento {

/// The directions that a robot's lasers cover. Angles are in radians, counterclockwise from its heading.
class FieldOfView {
 public:
  static constexpr std::size_t degrees = 360;
  /// A bit for each degree.
  using Directions = std::bitset<degrees>;

  [[nodiscard]] static std::size_t degree_of(double angle);

  /// `can_turn` is false for a base whose heading is unknown.
  FieldOfView(const Directions& covered, bool can_turn) : covered_(covered), can_turn_(can_turn) {}

  /// Whether it covers that direction, and enough on both sides of it to drive there.
  [[nodiscard]] bool covers(double angle) const;
  /// In place of `drive`: where the velocity is not covered, the base turns to look. Nothing if no turn helps.
  [[nodiscard]] std::optional<Move> drive_in_view(const Scene& scene, const Point& velocity) const;
  /// A move that the check has passed, or braking if that leads out of the view. `turn` is the one before the check.
  [[nodiscard]] Move kept_in_view(const Scene& scene, const Move& checked, double turn) const;

 private:
  /// For a way in the frame that all share. Up and down count as covered.
  [[nodiscard]] bool covers(const Scene& scene, const Point& way) const;
  /// The heading at which the base can go at that velocity.
  [[nodiscard]] std::optional<double> heading_for(const Scene& scene, const Point& velocity) const;
  /// The middle of the widest stretch that is covered.
  [[nodiscard]] double middle() const;

  Directions covered_;
  bool can_turn_;
};

}  // namespace lento
