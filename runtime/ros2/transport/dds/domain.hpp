#pragma once

#include <cstdint>

#include "runtime/ros2/transport/topic.hpp"

namespace lento::ros2 {

/// Returns `result`, or throws RunError if that is one of Cyclone's errors.
std::int32_t created(std::int32_t result, std::string_view what);

/// Joins the domain that ROS_DOMAIN_ID names, as far as ROS_LOCALHOST_ONLY and ROS_AUTOMATIC_DISCOVERY_RANGE allow,
/// and configured by CYCLONEDDS_URI.
class Participant {
 public:
  explicit Participant(const Notify& notify);
  ~Participant();
  Participant(const Participant&) = delete;
  Participant& operator=(const Participant&) = delete;

  [[nodiscard]] std::int32_t entity() const { return entity_; }

 private:
  std::int32_t domain_ = 0;
  std::int32_t entity_ = 0;
};

}  // namespace lento::ros2
