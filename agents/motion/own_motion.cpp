#include <numbers>

#include "agents/motion/own_motion.hpp"

namespace lento {

OwnMotion::OwnMotion(const Abilities& abilities)
    : abilities_(abilities), moves_(static_cast<std::size_t>(abilities.delay_steps + abilities.most_pose_steps + 2)) {}

void OwnMotion::see(const Sighting& sighting) {
  constexpr double trust_in_a_noisy_pose = 0.15;  // The mean of about a dozen poses, with under a third of the noise.
  constexpr double memory_seconds = 2.5;       // Longer than a base takes to answer, and too short for drift to add up.
  constexpr double drift_memory_seconds = 30;  // A slow robot is corrected several times in that.
  const double forgetting = std::min(1 / (memory_seconds * abilities_.steps_in_second), 1.0);
  const int delay = abilities_.delay_steps;
  newest_ = (newest_ + 1) % moves_.size();
  moves_[newest_] = {};
  steps_on_their_way_ = delay + std::min(sighting.age_steps, abilities_.most_pose_steps);
  seen_ = ahead_ = sighting.position;
  delayed_way_ = Point::Zero();
  for (int steps_ago = steps_on_their_way_; steps_ago > 0; --steps_ago) {
    ahead_ += move(steps_ago).way;
    if (steps_ago <= delay) delayed_way_ += move(steps_ago).way;
  }

  const Angle turns = turns_to_come();

  // A real base is somewhere between a pure delay and a pure lag, and a drive's turn lags too. Being
  // in between, it is off by half of what parts the two. It may also make a step's turn after the step's way, and not
  // before. Of a turn, at most a radian counts.
  lagging_way_ += (move(1).way - lagging_way_) / (delay + 1);
  const double unsure_turn = std::min(turns.doubt + std::abs(move(1).turn), 1.0);
  uncertainty_ = abilities_.pose_error + (delay * lagging_way_ - delayed_way_).norm() / 2 +
                 unsure_turn * (delayed_way_.norm() + braking_way(move(1).way, abilities_.max_acceleration).norm()) / 2;

  steady_ahead_ += move(1).way;
  steady_heading_ += move(1).turn;
  expected_ahead_ += move(1).way;
  // Two poses differ by at most both errors and a step. More is no noise, and is taken at once.
  const bool has_jumped = !has_seen_ || (ahead_ - steady_ahead_).norm() > 2 * uncertainty_ + abilities_.max_speed;
  const double trust = has_jumped || abilities_.pose_error == 0 ? 1 : trust_in_a_noisy_pose;
  steady_ahead_ = (1 - trust) * steady_ahead_ + trust * ahead_;
  correct_heading({sighting.heading + turns.middle, turns.doubt}, trust);
  expected_ahead_ += (has_seen_ ? forgetting : 1) * (ahead_ - expected_ahead_);
  usual_way_ += forgetting * (move(1).way - usual_way_);
  recent_speed_ = std::max(usual_way_.norm(), (1 - forgetting / 2) * recent_speed_);
  drift_ *= std::max(1 - 1 / (drift_memory_seconds * abilities_.steps_in_second), 0.0);
  has_seen_ = true;
}

OwnMotion::Angle OwnMotion::turns_to_come() const {
  double turn = 0;
  int steps_ago = 1;
  for (; steps_ago <= steps_on_their_way_ - abilities_.delay_steps; ++steps_ago) turn += move(steps_ago).turn;
  double least = turn;
  double most = turn;
  for (; steps_ago <= steps_on_their_way_; ++steps_ago) {
    turn += move(steps_ago).turn;
    least = std::min(least, turn);
    most = std::max(most, turn);
  }
  return {(least + most) / 2, (most - least) / 2};
}

// Its turns add up to the same heading at any delay. So a pose corrects only what no delay explains, or a base that is
// quicker than it declares would have its last turns counted twice.
void OwnMotion::correct_heading(const Angle& heading, double trust) {
  constexpr double least_noise = 0.03;  // About two degrees, however exact the positions are.
  const double off = std::remainder(heading.middle - steady_heading_, 2 * std::numbers::pi);
  const double error = off - std::clamp(off, -heading.doubt, heading.doubt);
  // What moves a wheel by more than the pose error is no noise, and is taken at once.
  const double noise = least_noise + abilities_.pose_error / widest_half_track;
  steady_heading_ += error - (1 - trust) * std::clamp(error, -noise, noise);
}

void OwnMotion::correct(const Point& shift, double turn) {
  constexpr double next_one = 1.25;  // The next correction may be somewhat greater.
  steady_ahead_ += shift;
  expected_ahead_ += shift;
  steady_heading_ += turn;
  drift_ = std::max(drift_, next_one * shift.norm() - abilities_.pose_error);
}

double OwnMotion::surprise() const {
  // A base with less delay than it declares is ahead of what is expected when it speeds up, and that does no harm.
  const Segment harmless{expected_ahead_, expected_ahead_ + abilities_.delay_steps * (move(1).way - usual_way_)};
  // An autopilot's integral makes up for its lag over some seconds, during which it creeps by up to half of that.
  const double creep = abilities_.delay_steps * recent_speed_ / 2;
  // What is expected comes from noisy poses too, which adds up to half a pose error.
  return (ahead_ - harmless.nearest_to(ahead_)).norm() - uncertainty_ - abilities_.pose_error / 2 - creep;
}

void OwnMotion::command(const Move& move) { moves_[newest_] = move; }

Move OwnMotion::braking() const { return {braked(move(1).way, abilities_.max_acceleration)}; }

Claim OwnMotion::claim() const {
  const Point& velocity = move(0).way;
  const Segment line{seen_, ahead_ + velocity + braking_way(velocity, abilities_.max_acceleration)};
  double bulge = 0;
  Point corner = seen_;
  for (int steps_ago = steps_on_their_way_; steps_ago > 0; --steps_ago) {
    corner += move(steps_ago).way;
    bulge = std::max(bulge, (line.nearest_to(corner) - corner).norm());
  }
  return {line.from, line.to, uncertainty() + bulge, velocity, abilities_.max_speed, abilities_.max_acceleration};
}

}  // namespace lento
