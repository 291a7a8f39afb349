#pragma once

#include <functional>
#include <limits>
#include <map>
#include <memory>
#include <optional>
#include <variant>
#include <vector>

#include "runtime/ros2/transport/drive.hpp"

/// All that the nodes know of ROS 2. Failures throw RunError.
namespace lento::ros2 {

using Nanoseconds = std::int64_t;
inline constexpr Nanoseconds one_second = 1'000'000'000;
/// Sums of two times up to this do not overflow.
inline constexpr Nanoseconds latest_time = std::numeric_limits<Nanoseconds>::max() / 2;

[[nodiscard]] constexpr double seconds_of(Nanoseconds time) { return static_cast<double>(time) / one_second; }

/// Of an Odometry, a PoseStamped or a TransformStamped, unchecked.
struct StampedPose {
  Nanoseconds stamp = 0;
  std::string frame{};
  std::string child_frame{};
  Eigen::Vector3d position = Eigen::Vector3d::Zero();
  Eigen::Vector4d orientation = Eigen::Vector4d::UnitW();  ///< x, y, z, w
};

struct StampedTwist {
  Twist twist{};
  Nanoseconds stamp = 0;
  std::string frame{};
};

/// Of a LaserScan, unchecked.
struct StampedScan {
  Nanoseconds stamp = 0;
  std::vector<float> ranges{};
  double angle_min = 0;
  double angle_increment = 0;
  double range_max = 0;
  double range_min = 0;
  double time_increment = 0;
  std::string frame{};
};

using Transforms = std::vector<StampedPose>;

/// A DiagnosticArray of one status.
struct Diagnostic {
  Nanoseconds stamp = 0;
  std::uint8_t level = 0;  ///< 0 is well, and 1 a warning.
  std::string name{};
  std::string message{};
  std::string hardware_id{};
  std::map<std::string, std::string> values{};
};

using Bytes = std::vector<std::byte>;

/// What a viewer draws.
struct FleetView {
  struct Robot {
    std::string name;
    Eigen::Vector3d position;
    bool leads = false;
    bool is_silent = false;
  };
  struct KeptLink {
    Eigen::Vector3d source;
    Eigen::Vector3d target;
  };

  std::string frame;
  double diameter = 0;
  std::vector<Robot> robots{};
  std::vector<KeptLink> links{};
  std::vector<Eigen::Vector3d> goals{};
  std::vector<Eigen::Vector3d> places{};
  std::vector<Obstacle> obstacles{};
  std::vector<Obstacle> arena{};    ///< Its sides.
  std::vector<Obstacle> outline{};  ///< Of the map. It is long, and so comes only now and then.
};

using Sample =
    std::variant<StampedPose, StampedTwist, std::string, Bytes, FleetView, StampedScan, Transforms, Diagnostic>;

enum class MessageType : std::uint8_t {
  odometry,
  pose_stamped,
  twist,
  twist_stamped,
  string,
  bytes,
  scan,
  transforms,
  diagnostic,
  markers
};

enum class Direction : std::uint8_t { read, write };

enum class Delivery : std::uint8_t {
  newest,    ///< Best effort. As a reader it matches any writer.
  reliable,  ///< As a writer it matches any reader that asks for no history.
  queued,    ///< Reliable, and a reader keeps several.
  latched,   ///< Reliable, and late joiners get the last one.
};

struct TopicOptions {
  std::string name;
  MessageType type;
  Direction direction;
  Delivery delivery;

  [[nodiscard]] std::size_t depth() const {
    constexpr std::size_t queued_samples = 32;
    constexpr std::size_t samples_of_many_writers = 256;
    if (direction == Direction::write) return 1;
    if (type == MessageType::transforms || type == MessageType::diagnostic) return samples_of_many_writers;
    return delivery == Delivery::queued || delivery == Delivery::latched ? queued_samples : 1;
  }
};

/// A reader or a writer. None of its calls blocks, but for `await_delivery`.
class Endpoint {
 public:
  virtual ~Endpoint() = default;

  [[nodiscard]] virtual std::optional<Sample> take() { return std::nullopt; }
  /// When the sample that was taken last was sent, by its sender's wall clock. 0 if the middleware does not tell.
  [[nodiscard]] virtual Nanoseconds sent_at() { return 0; }
  /// A write that fails is a lost message, which the next one replaces.
  virtual void write(const Sample& /*sample*/) {}
  /// Waits briefly until the readers have what was written.
  virtual void await_delivery() {}
  /// How many other ends it is connected to.
  [[nodiscard]] virtual std::size_t matched() { return 0; }
  /// The QoS policy, if one has kept another end from matching since the last call.
  [[nodiscard]] virtual std::string new_mismatch() { return {}; }
};

struct TwistSubscribers {
  bool plain = false;
  bool stamped = false;
};

/// Work that is repeated beside the cycles for as long as this lives.
class Chore {
 public:
  virtual ~Chore() = default;
};

/// It must outlive its endpoints and chores.
class Transport {
 public:
  virtual ~Transport() = default;

  [[nodiscard]] virtual std::unique_ptr<Endpoint> open(const TopicOptions& options) = 0;
  /// The topic that this name stands for, after remapping.
  [[nodiscard]] virtual std::string resolved(const std::string& name) = 0;
  [[nodiscard]] virtual TwistSubscribers twist_subscribers(const std::string& name) = 0;

  /// Calls `work` about a hundred times a second on a thread of its own. It must not throw, and of the transport it
  /// may use only endpoints that nobody else does.
  [[nodiscard]] virtual std::unique_ptr<Chore> repeat(std::function<void()> work);

  /// This machine's time of day, or a simulator's. It may be set while a node runs.
  [[nodiscard]] virtual Nanoseconds clock() = 0;
  /// It runs at the pace of `clock`, but is never set.
  [[nodiscard]] virtual Nanoseconds steady() = 0;
  /// For that much of the wall clock at most.
  virtual void wait(Nanoseconds longest) = 0;
};

}  // namespace lento::ros2
