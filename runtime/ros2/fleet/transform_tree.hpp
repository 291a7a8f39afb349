#pragma once

#include <Eigen/Geometry>

#include "runtime/ros2/transport/topic.hpp"

namespace lento::ros2 {

/// The newest transform into each frame, from a topic of tf and its `_static`.
class TransformTree {
 public:
  struct Transform {
    Eigen::Isometry3d isometry = Eigen::Isometry3d::Identity();
    /// The oldest among its parts that are not static.
    Nanoseconds stamp = latest_time;
    Nanoseconds heard_at = latest_time;
  };

  TransformTree(Transport& transport, const std::string& topic);

  /// `now` is the steady time.
  void listen(Nanoseconds now);

  /// The pose of the frame `child` in `parent`, however they are connected. Nothing if they are not.
  [[nodiscard]] std::optional<Transform> find(std::string_view parent, std::string_view child) const;

  [[nodiscard]] const std::string& name() const { return moving_.name(); }

 private:
  struct Joint {
    std::string parent;
    Transform transform;
  };

  void take(Topic& topic, std::optional<Nanoseconds> now);
  /// The pose of `frame` in itself and in each frame above it.
  [[nodiscard]] std::vector<Joint> ancestry_of(std::string_view frame) const;

  Topic moving_;
  Topic fixed_;
  std::map<std::string, Joint, std::less<>> joints_;  ///< By child.
};

/// As seen from above.
[[nodiscard]] Pose pose_of(const Eigen::Isometry3d& isometry);

}  // namespace lento::ros2
