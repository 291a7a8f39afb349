#pragma once

#include <set>

#include "runtime/ros2/transport/dds/domain.hpp"
#include "runtime/ros2/transport/dds/ros_arguments.hpp"
#include "runtime/ros2/transport/topic.hpp"

namespace lento::ros2 {

/// ROS 2's topics over Cyclone DDS, for machines without ROS 2. It draws no markers.
class DdsTransport final : public Transport {
 public:
  DdsTransport(std::vector<Remap> remaps, const Notify& notify);

  [[nodiscard]] std::unique_ptr<Endpoint> open(const TopicOptions& options) override;
  [[nodiscard]] std::string resolved(const std::string& name) override;
  [[nodiscard]] TwistSubscribers twist_subscribers(const std::string& name) override;
  [[nodiscard]] Nanoseconds clock() override;
  [[nodiscard]] Nanoseconds steady() override;
  void wait(Nanoseconds longest) override;

  /// Those that fit no topic that it has been asked for.
  [[nodiscard]] std::vector<Remap> unused_remaps() const;

 private:
  struct TwistReader {
    std::string topic;
    MessageType type = MessageType::twist;
  };

  std::map<std::uint64_t, TwistReader> twist_readers_;  ///< By Cyclone's handle.
  std::vector<Remap> remaps_;
  std::set<std::string> names_;
  Notify notify_;
  Participant participant_;
  std::int32_t subscriptions_;  ///< The reader of what discovery finds.
};

}  // namespace lento::ros2
