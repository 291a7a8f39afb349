#pragma once

#include <span>

#include "agents/motion/geometry.hpp"
#include <lento/agents/detail/reserved_vector.hpp>
#include <lento/agents/vector.hpp>

namespace lento {

/// What an agent keeps off in this step: the obstacles that its host has seen, those near it on a map, and the arena.
class NearObstacles {
 public:
  void reserve(std::size_t obstacles) {
    all_.reserve(obstacles);
    offered_.reserve(obstacles);
  }

  /// Replaces those that were seen before. More than `most` are not kept, and `has_too_many` until the next call.
  void see(std::span<const Obstacle> obstacles, std::size_t most) {
    has_too_many_ = obstacles.size() > most;
    seen_count_ = has_too_many_ ? 0 : obstacles.size();
    all_.assign(obstacles.begin(), obstacles.begin() + static_cast<std::ptrdiff_t>(seen_count_));
  }
  /// Drops the mapped obstacles, so that those near a new position can be added. `arena` must outlive this.
  void renew_mapped(const Arena& arena) {
    all_.resize(seen_count_);
    arena_ = &arena;
  }
  /// `obstacle` must last until `keep_the_foremost`. `braking` is the line along which the body would brake.
  void offer(const Obstacle& obstacle, const Segment& braking);
  /// Takes those that were offered, but for each that lies wholly behind the plane that parts the body from a nearer
  /// one. The check keeps the body off that plane, and a ragged wall would fill it with needless bounds.
  void keep_the_foremost();

  [[nodiscard]] std::span<const Obstacle> all() const { return all_; }
  /// Null without a map.
  [[nodiscard]] const Arena* arena() const { return arena_; }
  [[nodiscard]] bool has_too_many() const { return has_too_many_; }

 private:
  struct Offer {
    const Obstacle* obstacle;
    Eigen::Vector2d toward;
    double gap;
  };

  detail::ReservedVector<Offer> offered_;
  detail::ReservedVector<Obstacle> all_;  ///< The seen ones come first.
  std::size_t seen_count_ = 0;
  const Arena* arena_ = nullptr;
  bool has_too_many_ = false;
};

}  // namespace lento
