#pragma once

#include "runtime/analysis/report/scale.hpp"
#include <lento/agents/vector.hpp>
#include <lento/runtime/scenario/plan.hpp>

namespace lento {

inline constexpr Range film_x{60, 700};

enum class View : std::uint8_t {
  from_above,
  from_aside,  ///< x to the right and z up, with y going off at a slant, so that nothing hides behind its neighbor.
};

/// One panel of a film, to scale. It draws on whole half pixels, which keeps the many numbers short.
class Stage {
 public:
  /// It has room for `points` and a `radius` round them, and for the scenario's obstacles unless they reach far beyond.
  Stage(const Plan& plan, std::span<const Point> points, double radius, View view, double top);

  /// In whole pixels.
  [[nodiscard]] Position on_page(const Point& point) const { return {x_(seen(point).x), y_(seen(point).y)}; }
  [[nodiscard]] std::string at(const Point& point) const;
  [[nodiscard]] double half_pixels(double length) const { return 2 * length / x_.units_per_pixel(); }
  [[nodiscard]] double bottom() const { return bottom_; }

  /// The grid and the obstacles, with `layers` on them, which are in half pixels.
  [[nodiscard]] std::string markup(std::string_view layers) const;

 private:
  [[nodiscard]] Position seen(const Point& point) const;
  [[nodiscard]] std::string grid() const;
  [[nodiscard]] std::string floor() const;
  [[nodiscard]] std::string walls() const;

  View view_;
  double top_;
  double bottom_ = 0;
  // Only from above:
  std::vector<Obstacle> walls_;
  std::vector<Obstacle> unmapped_;
  std::shared_ptr<const OccupancyGrid> grid_;
  std::vector<Obstacle> outline_;
  Scale x_{{}, false, film_x, 0};
  Scale y_ = x_;
};

}  // namespace lento
