#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "runtime/ros2/drive.hpp"

/// ROS 2 topics over Cyclone DDS. Failures throw RunError.
namespace lento::ros2 {

using Notify = std::function<void(const std::string&)>;

enum class MessageType : std::uint8_t { odometry, twist, pose_stamped, string, bytes };

enum class Delivery : std::uint8_t {
  newest,    ///< Best effort. As a reader it matches any writer.
  reliable,  ///< As a writer it matches any reader that asks for no history.
  queued,    ///< Reliable, and a reader keeps several.
  latched,   ///< Reliable, and late joiners get the last one.
};

/// Joins the domain that ROS_DOMAIN_ID names, configured by CYCLONEDDS_URI. It must outlive its topics.
class Participant {
 public:
  Participant();
  ~Participant();
  Participant(const Participant&) = delete;
  Participant& operator=(const Participant&) = delete;

  [[nodiscard]] std::int32_t entity() const { return entity_; }

 private:
  std::int32_t entity_;
};

class Topic {
 public:
  enum class Direction : std::uint8_t { read, write };

  Topic(const Participant& participant, std::string name, MessageType type, Direction direction, Delivery delivery);

  /// Each takes the next sample of a topic of its type. A pose that is not finite is passed over.
  [[nodiscard]] std::optional<Pose> take_pose();
  [[nodiscard]] std::optional<std::string> take_text();
  [[nodiscard]] std::optional<std::vector<std::byte>> take_bytes();

  void write(const Twist& twist);
  void write(const std::string& text);
  void write(std::span<const std::byte> bytes);

  /// Waits briefly until the readers have what was written.
  void await_delivery() const;

  /// Says, when that changes, whether the other end is missing or has a QoS that does not match.
  void check_health(const Notify& notify);

  [[nodiscard]] const std::string& name() const { return name_; }

 private:
  bool take(const std::function<bool(const void*)>& use) const;
  [[nodiscard]] std::string trouble();

  std::string name_;
  MessageType type_;
  Direction direction_;
  std::int32_t entity_ = 0;
  std::string told_trouble_;
  std::string mismatch_;
};

}  // namespace lento::ros2
