#pragma once

#include "runtime/ros2/transport/transport.hpp"

namespace lento::ros2 {

/// Whether a pose answers the commands. If it does not, the base is stuck, or it drives on with its pose frozen.
class StallWatch {
 public:
  /// A base may not move at all for a slower command, in m/s.
  static constexpr double deadband = 0.05;

  enum class Stall : std::uint8_t {
    none,
    creeping,  ///< At commands within the deadband, so a faster one is worth a try.
    driving,
  };

  /// A base has `patience` to begin to answer.
  explicit StallWatch(Nanoseconds patience) : patience_(patience) {}
  void wait_at_least(Nanoseconds patience) { patience_ = std::max(patience_, patience); }

  void note_pose(const Pose& pose);
  /// The command is in force for that many seconds from `now`.
  void note_command(const Twist& twist, double seconds, Nanoseconds now);
  void forget_commands();

  [[nodiscard]] Stall stall(Nanoseconds now) const;

 private:
  /// Along x, y and z, and the way of a wheel in a turn.
  using Way = Eigen::Vector4d;

  /// What has been commanded since the pose last answered. To and fro cancels out.
  struct Debt {
    Way way = Way::Zero();
    std::optional<Nanoseconds> due_at{};
  };

  [[nodiscard]] static bool creeps(const Twist& twist);
  [[nodiscard]] static Way way_between(const Pose& from, const Pose& to);
  /// A smaller change may be noise.
  [[nodiscard]] double noise() const;
  /// A smaller change is no answer.
  [[nodiscard]] double resolution() const;
  [[nodiscard]] bool answers(const Pose& pose) const;
  void add(Debt& debt, const Way& way, Nanoseconds now) const;

  Nanoseconds patience_;
  std::optional<Pose> last_;
  Pose anchor_;    ///< Where the pose last answered.
  Pose asked_at_;  ///< Where the pose was when an answer became due.
  Way last_change_ = Way::Zero();
  double jitter_ = 0;  ///< The mean of how much one change differs from the one before.
  int samples_ = 0;
  Debt all_;
  Debt beyond_deadband_;
};

}  // namespace lento::ros2
