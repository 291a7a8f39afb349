#pragma once

#include <visualization_msgs/msg/marker_array.hpp>

#include "runtime/ros2/transport/transport.hpp"

namespace lento::ros2 {

/// In the namespaces `robots`, `names`, `links` and `goals`. They fade when the supervisor ends.
[[nodiscard]] visualization_msgs::msg::MarkerArray markers_of(const FleetView& view);

}  // namespace lento::ros2
