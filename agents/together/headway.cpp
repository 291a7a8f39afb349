#include "agents/together/headway.hpp"

namespace lento {

void Headway::watch(const Scene& scene, const Point& way_left) {
  const double stride = stride_of(scene.limits);
  const double left = way_left.norm();
  if (left < std::max(stride / 2, scene.limits.own.rest_radius)) {
    *this = {};
    return;
  }
  const double gain = scene.own.move(1).way.dot(way_left) / left;
  const double time = time_of_a_step(scene.limits);
  is_there_ = false;
  gained_ = std::max(gained_ + gain, 0.0);
  beyond_best_ += gain;
  held_for_ += time;
  stalled_for_ += time;
  if (gained_ > stride / 2) gained_ = held_for_ = 0;
  if (beyond_best_ > stride / 2) beyond_best_ = stalled_for_ = 0;
}

}  // namespace lento
