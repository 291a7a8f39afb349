#include "agents/together/patience.hpp"

namespace lento {
namespace {

constexpr double longest_stall = 25;  // Longer than a turn at a passage lasts in vain.

}  // namespace

// A body that is sent to and fro seems to gain all the time, so there is also a bound on how long its place may stand.
bool Patience::has_stood_too_long(const Scene& scene, const Headway& headway, const Point& place, double behind) {
  constexpr double slowness = 4;  // A queue at a door takes that many times longer than its way alone.
  const double stride = Headway::stride_of(scene.limits);
  constexpr double spacings_to_go_on = 5;  // Whatever sent it to and fro is behind by then.
  if ((place - stood_at_).norm() > (has_ended_ ? spacings_to_go_on : 1) * stride || headway.is_there()) {
    stood_at_ = place;
    stood_for_ = greatest_behind_ = 0;
    has_ended_ = false;
  }
  stood_for_ += Headway::time_of_a_step(scene.limits);
  greatest_behind_ = std::max(greatest_behind_, behind);
  has_ended_ = has_ended_ || stood_for_ > longest_stall + slowness * greatest_behind_ / stride;
  return has_ended_;
}

// A large formation does not fit round its input in a corridor. Those in the thick of it cannot get to their places
// while the path stands, and are not being left behind either.
bool Patience::is_carried_along(const Scene& scene, const Headway& headway, const Whither& whither,
                                const Point& way_left) {
  constexpr double longest_queue = 100;  // A formation that fits has passed its door by then.
  constexpr double held = 1.5;
  constexpr double close_spacings = 2.5;
  if (whither.is_waiting) path_waited_for_ += Headway::time_of_a_step(scene.limits);
  was_held_ = was_held_ || headway.held_for() > held;
  if (!whither.is_travelling()) {
    path_waited_for_ = 0;
    was_held_ = false;
  }
  const auto is_just_ahead = [&](const Neighbor& one) {
    const Point apart = one.claim.from - scene.own.ahead();
    return !one.is_still && apart.norm() < close_spacings * scene.limits.spacing && apart.dot(way_left) > 0;
  };
  return was_held_ && path_waited_for_ > longest_queue && std::ranges::any_of(scene.neighbors, is_just_ahead);
}

bool Patience::lasts(const Scene& scene, const Headway& headway, const Whither& whither, const Point& way_left,
                     double behind) {
  const bool has_stood = has_stood_too_long(scene, headway, whither.place, behind);
  const bool is_carried = is_carried_along(scene, headway, whither, way_left);
  return !has_stood && !is_carried && headway.stalled_for() < longest_stall;
}

}  // namespace lento
