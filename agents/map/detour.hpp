#pragma once

#include "agents/map/route.hpp"
#include "agents/together/headway.hpp"

namespace lento {

/// How a body gets on.
struct Progress {
  const Headway& headway;
  Ticks now;
  Ticks asked_at;  ///< Since when it has asked for way in vain, or `never`.
};

/// Takes wrecks, and robots that have long stood still, to be walls, where the way round them is shorter than the wait.
class Detour {
 public:
  static constexpr std::size_t most_robots = 32;

  void reserve() { robots_.reserve(most_robots); }
  /// After the route has been aimed along, and has `way_left`. Returns whether it has to be aimed along again.
  [[nodiscard]] bool consider(const Scene& scene, const Progress& progress, const Flat& place, double way_left,
                              Seen& seen, Route& route);

 private:
  void forget_those_gone(const Scene& scene, const Flat& place);
  /// Returns how far the body could have gone while those in its way have stood: 0 if none is.
  [[nodiscard]] double add_those_standing(const Scene& scene, const Progress& progress, const Lane& lane,
                                          const Flat& place);

  detail::ReservedVector<Obstacle> robots_;
  double tried_at_ = 0;  ///< How long the body had been stalled at the last try.
};

}  // namespace lento
