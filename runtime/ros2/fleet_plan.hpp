#pragma once

#include <lento/runtime/scenario/plan.hpp>

namespace lento::ros2 {

/// The topics of one robot.
struct RobotTopics {
  std::string odom;
  std::string cmd_vel;
  std::string message;  ///< To its listeners and the supervisor.
  std::string links;    ///< To the supervisor: a 1 or 0 for each source.
};

/// A scenario that is known to suit robots.
struct FleetPlan {
  /// Makes it live, whatever its timing. Throws InputError.
  explicit FleetPlan(Scenario scenario);

  [[nodiscard]] RobotTopics topics_of(AgentId agent) const;
  [[nodiscard]] std::string shared_topic(std::string_view name) const;
  [[nodiscard]] std::int64_t period_nanoseconds() const;

  Plan plan;
};

/// An agent's name as one part of a topic's name. Where ROS 2 would not accept it, it gets the prefix `robot_` and
/// every byte but letters and digits is written as x and two hexadecimal digits.
[[nodiscard]] std::string topic_token(std::string_view name);

}  // namespace lento::ros2
