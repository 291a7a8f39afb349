#pragma once

#include "agents/map/walls.hpp"
#include "agents/motion/scene.hpp"
#include "agents/together/lane.hpp"

namespace lento {

/// A neighbor whose lane a body has to stay out of.
struct Winner {
  detail::Rank rank;
  Lane lane;
  double width = 0;  ///< How far from the lane the body has to be.

  [[nodiscard]] bool is_hindered_at(const Flat& point) const { return lane.foot_of(point).gap < width; }
};

/// Where a body at `here` is least in the way: beside the lanes if there is room, and else farther along them. It
/// tends to keep to the spot that it chose `before`.
[[nodiscard]] Flat step_aside(const Scene& scene, const FreeSpace& space, std::span<const Winner> winners,
                              const Flat& here, const std::optional<Flat>& before);

}  // namespace lento
