#pragma once

#include "runtime/analysis/run_folder.hpp"

namespace lento {

/// A run as messages of the schema foxglove.SceneUpdate, which Foxglove's 3D panel draws.
class FoxgloveScene {
 public:
  /// `run` must outlive it, and have states of 2 or 3 axes.
  explicit FoxgloveScene(const RunFolder& run);

  [[nodiscard]] static std::string schema();

  /// The agents with their names, places and kept links. Nothing for a frame that comes too soon after the last one,
  /// which bounds the size of a large run's file.
  [[nodiscard]] std::optional<std::string> update(const Frame& frame);
  /// The map, the obstacles and the arena, which never change.
  [[nodiscard]] std::string surroundings() const;

 private:
  const RunFolder* run_;
  Replay replay_;
  double next_time_ = 0;
};

}  // namespace lento
