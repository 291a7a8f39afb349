#pragma once

#include <span>

#include <lento/agents/detail/reserved_vector.hpp>
#include <lento/agents/vector.hpp>

namespace lento {

/// What an agent keeps off in this step: the obstacles that its host has seen, those near it on a map, and the arena.
class NearObstacles {
 public:
  void reserve(std::size_t obstacles) { all_.reserve(obstacles); }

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
  void add_mapped(const Obstacle& obstacle) { all_.push_back(obstacle); }

  [[nodiscard]] std::span<const Obstacle> all() const { return all_; }
  /// Null without a map.
  [[nodiscard]] const Arena* arena() const { return arena_; }
  [[nodiscard]] bool has_too_many() const { return has_too_many_; }

 private:
  detail::ReservedVector<Obstacle> all_;  ///< The seen ones come first.
  std::size_t seen_count_ = 0;
  const Arena* arena_ = nullptr;
  bool has_too_many_ = false;
};

}  // namespace lento
