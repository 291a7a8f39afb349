#pragma once

#include "agents/map/obstacle_tree.hpp"
#include "agents/together/headway.hpp"

namespace lento {

/// Bounds how often a body asks for way to one place in vain, so that what cannot be solved ends at rest.
class Tries {
 public:
  /// Once a step.
  void watch(const Scene& scene, const Headway& headway, const Flat& place) {
    constexpr double calm = 4;  // In Headway's time. No crowd that still moves is silent for that long.
    constexpr int most_fresh_tries = 2;
    if ((place - place_).norm() > scene.limits.spacing) {
      *this = {};
      place_ = place;
    }
    has_been_there_ = has_been_there_ || headway.is_there();
    if (!are_spent() || fresh_tries_ == most_fresh_tries) return;
    // It may have failed only for a crowd that has passed by now.
    const auto asks = [](const Neighbor& neighbor) { return neighbor.request.is_made() && !neighbor.is_still; };
    const bool is_calm = !headway.is_there() && std::ranges::none_of(scene.neighbors, asks);
    calm_for_ = is_calm ? calm_for_ + Headway::time_of_a_step(scene.limits) : 0;
    if (calm_for_ < calm) return;
    calm_for_ = 0;
    ++fresh_tries_;
    failures_ = most_failures - 1;
  }

  void note_failure() { ++failures_; }
  /// Two that each have to pass the other's place would drive each other out for ever, so that is a failure too.
  void note_asking() {
    if (has_been_there_) note_failure();
    has_been_there_ = false;
  }
  [[nodiscard]] bool are_spent() const { return failures_ >= most_failures; }

 private:
  static constexpr int most_failures = 3;

  Flat place_ = Flat::Zero();
  int failures_ = 0;
  int fresh_tries_ = 0;
  double calm_for_ = 0;
  bool has_been_there_ = false;
};

}  // namespace lento
