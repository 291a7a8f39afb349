#pragma once

#include "agents/map/walls.hpp"

namespace lento {

using SquareId = std::uint32_t;

/// One square of a quadtree over the floor. Squares are the smaller the nearer they are to an obstacle, and one that is
/// not split has a stop, through which routes lead, if a body can pass there.
struct Square {
  Flat middle = Flat::Zero();
  double size = 0;
  Flat stop = Flat::Zero();
  SquareId quarters = 0;  ///< The first of its four, or 0 if it is not split.
  bool has_stop = false;

  [[nodiscard]] Square quarter(SquareId index) const {
    return {middle + size / 4 * Flat(index % 2 == 0 ? -1 : 1, index < 2 ? -1 : 1), size / 2};
  }
  /// Whether it comes within `reach` of the point on both axes.
  [[nodiscard]] bool is_near(const Flat& point, double reach) const {
    return (point - middle).cwiseAbs().maxCoeff() <= size / 2 + reach;
  }
  /// An obstacle that is farther from its middle does not shape it.
  [[nodiscard]] double horizon(const Walls& walls) const;

  /// Returns whether it has to be split, and otherwise finds its stop. Squares of the `finest` size are never split.
  [[nodiscard]] bool examine(const FreeSpace& space, double finest);
};

}  // namespace lento
