#pragma once

#include "agents/map/navigator.hpp"

namespace lento {

/// Whether the others should still wait for a body. Its times are those of Headway.
class Patience {
 public:
  /// Once a step, with how far the body is behind.
  [[nodiscard]] bool lasts(const Scene& scene, const Headway& headway, const Whither& whither, const Point& way_left,
                           double behind);

 private:
  [[nodiscard]] bool has_stood_too_long(const Scene& scene, const Headway& headway, const Point& place, double behind);
  [[nodiscard]] bool is_carried_along(const Scene& scene, const Headway& headway, const Whither& whither,
                                      const Point& way_left);

  Point stood_at_ = Point::Zero();
  double stood_for_ = 0;
  double greatest_behind_ = 0;
  bool has_ended_ = false;
  double path_waited_for_ = 0;
  bool was_held_ = false;
};

}  // namespace lento
