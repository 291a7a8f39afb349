#pragma once

#include "agents/map/obstacle_tree.hpp"
#include <lento/agents/detail/together.hpp>

namespace lento {

/// The next stretch of a body's way, from where it is, in legs of about one length.
struct Lane {
  static constexpr std::size_t legs = 4;

  /// How a point lies to the lane.
  struct Foot {
    double gap = HUGE_VAL;
    double along = 0;  ///< The length of the lane up to where it is nearest.
  };

  [[nodiscard]] static Lane straight(const Flat& from, const Flat& to) {
    Lane lane;
    for (std::size_t index = 0; index <= legs; ++index)
      lane.points[index] = from + static_cast<double>(index) / legs * (to - from);
    return lane;
  }

  [[nodiscard]] static Lane of(const Flat& from, const detail::Request& request) {
    Lane lane;
    lane.points[0] = from;
    for (std::size_t leg = 0; leg < legs; ++leg)
      lane.points[leg + 1] = from + Flat(request.lane[leg][0], request.lane[leg][1]);
    return lane;
  }

  [[nodiscard]] detail::Request as_request(const detail::Rank& rank, const Flat& from) const {
    detail::Request request{rank};
    for (std::size_t leg = 0; leg < legs; ++leg) {
      const Flat way = points[leg + 1] - from;
      request.lane[leg] = {static_cast<float>(way.x()), static_cast<float>(way.y())};
    }
    return request;
  }

  /// From its start to its end. Zero for a body that stands.
  [[nodiscard]] Flat direction() const { return (points.back() - points[0]).normalized(); }

  [[nodiscard]] Foot foot_of(const Flat& point) const {
    Foot foot;
    double along = 0;
    for (std::size_t leg = 0; leg < legs; ++leg) {
      const Flat nearest = nearest_on({points[leg], points[leg + 1]}, point);
      if (const double gap = (nearest - point).norm(); gap < foot.gap)
        foot = {gap, along + (nearest - points[leg]).norm()};
      along += (points[leg + 1] - points[leg]).norm();
    }
    return foot;
  }

  std::array<Flat, legs + 1> points;
};

}  // namespace lento
