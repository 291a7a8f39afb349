#pragma once

#include <vector>

#include "agents/motion/braking.hpp"
#include "agents/motion/limits.hpp"

namespace lento {

/// The command of one step.
struct Move {
  Point way = Point::Zero();
  double turn = 0;  ///< In radians. It is made before the way is driven.
};

/// Where an agent seems to be.
struct Sighting {
  Point position = Point::Zero();
  double heading = 0;
  int age_steps = 0;  ///< How old the sighting is, beyond the delay.
};

/// What an agent knows of its own motion: where it was seen, and the commands that are still on their way.
class OwnMotion {
 public:
  explicit OwnMotion(const Abilities& abilities);

  /// Begins a step.
  void see(const Sighting& sighting);
  /// Between steps: sightings are from now on moved by that much, though the agent has not.
  void correct(const Point& shift, double turn);

  /// Ends the step. A second call takes the place of the first.
  void command(const Move& move);

  /// Where the commands on their way take it, within `uncertainty`.
  [[nodiscard]] const Point& ahead() const { return ahead_; }
  [[nodiscard]] double uncertainty() const { return uncertainty_ + distrust_ + drift_; }
  /// `ahead` with less noise, to steer by.
  [[nodiscard]] const Point& steady_ahead() const { return steady_ahead_; }
  [[nodiscard]] double steady_heading() const { return steady_heading_; }
  /// From where it is by now to `ahead`. A base that lags takes a shortcut there.
  [[nodiscard]] const Point& delayed_way() const { return delayed_way_; }
  /// The mean of its moves over the last few seconds.
  [[nodiscard]] const Point& usual_way() const { return usual_way_; }
  /// The move of that many steps ago. 0 is this step's, once it is given.
  [[nodiscard]] const Move& move(int steps_ago) const {
    return moves_[(newest_ + moves_.size() - static_cast<std::size_t>(steps_ago)) % moves_.size()];
  }
  [[nodiscard]] Move braking() const;
  /// From `ahead` to where it would stop if it braked in this step.
  [[nodiscard]] Segment braking_line() const {
    return {ahead_, ahead_ + braking_way(move(1).way, abilities_.max_acceleration)};
  }
  [[nodiscard]] Claim claim() const;
  /// By how much the agent is farther from where its commands should have taken it than its abilities explain.
  [[nodiscard]] double surprise() const;
  /// Adds that much to the uncertainty, for a base that has done worse than its abilities.
  void distrust(double distance) { distrust_ = distance; }
  void expect_what_is_seen() {
    expected_ahead_ = steady_ahead_;
    usual_way_ = move(1).way;
  }

 private:
  /// An angle, give or take its doubt.
  struct Angle {
    double middle = 0;
    double doubt = 0;
  };

  /// What the commands add to the heading that was seen. A base may have any delay up to the one that it declares.
  [[nodiscard]] Angle turns_to_come() const;
  void correct_heading(const Angle& heading, double trust);

  Abilities abilities_;
  std::vector<Move> moves_;  ///< A ring.
  std::size_t newest_ = 0;
  int steps_on_their_way_ = 0;
  Point seen_ = Point::Zero();
  Point ahead_ = Point::Zero();
  Point delayed_way_ = Point::Zero();
  double uncertainty_ = 0;
  double distrust_ = 0;
  double drift_ = 0;                   ///< By how much recent corrections have exceeded the pose error.
  Point lagging_way_ = Point::Zero();  ///< The step of a base whose whole delay is a first-order lag.
  Point steady_ahead_ = Point::Zero();
  double steady_heading_ = 0;
  Point expected_ahead_ = Point::Zero();
  Point usual_way_ = Point::Zero();
  double recent_speed_ = 0;  ///< The greatest usual one, fading half as fast as a surprise.
  bool has_seen_ = false;
};

/// A robot turns so gently that a wheel this many meters out accelerates no harder than the body may.
inline constexpr double widest_half_track = 0.3;

}  // namespace lento
