#pragma once

#include <lento/agents/controller.hpp>
#include <lento/runtime/scenario/plan.hpp>

namespace lento::ros2 {

/// The topics of one robot.
struct RobotTopics {
  std::string pose;  ///< Odometry, or poses in the shared frame.
  std::string cmd_vel;
  std::string message;  ///< To its listeners and the supervisor.
  std::string links;    ///< To the supervisor: a letter for each possible source, and then perhaps marks.
  std::string scan;     ///< Empty if it has no laser.
  std::string news;     ///< With `send`, what is only for Recipients::interested. Otherwise empty.
  std::string tf;       ///< Empty if it has none.
};

inline constexpr char link_kept = '1';
inline constexpr char link_dropped = '0';
inline constexpr char link_absent = '-';
inline constexpr char jammed_mark = 'j';
inline constexpr char blocked_mark = 'b';

[[nodiscard]] inline bool has_mark(std::string_view links, char mark) {
  return links.find(mark) != std::string_view::npos;
}

inline constexpr const char* default_frame = "map";

/// A scenario that is known to suit robots.
struct FleetPlan {
  /// Makes the scenario live, whatever its timing. Relative topics are in the node's namespace. Throws InputError.
  explicit FleetPlan(Scenario scenario, std::string node_name_space = "/");

  /// For a robot's node. Throws InputError if it has no namespace, and so would share a relative topic with another.
  void require_own_topics() const;

  [[nodiscard]] const RobotSettings& robot(AgentId agent) const {
    return plan.scenario.ros2.settings_of(plan.network().names[agent]);
  }
  [[nodiscard]] RobotTopics topics_of(AgentId agent) const;
  [[nodiscard]] std::string shared_topic(std::string_view name) const;
  [[nodiscard]] bool follows_a_pose() const { return !plan.scenario.ros2.follow_topic.empty(); }
  [[nodiscard]] std::string followed_topic() const;
  /// The name of the shared frame, where one is needed.
  [[nodiscard]] std::string world_frame() const { return shared_frame.empty() ? default_frame : shared_frame; }
  [[nodiscard]] std::int64_t period_nanoseconds() const;
  [[nodiscard]] std::int64_t timeout_nanoseconds() const { return plan.rules.timeout * period_nanoseconds(); }
  /// The timeout for what comes in every cycle, which `send` does not lengthen.
  [[nodiscard]] std::int64_t brisk_timeout_nanoseconds() const {
    return std::min(plan.rules.timeout, plan.brisk_steps) * period_nanoseconds();
  }
  /// 0 without `send`.
  [[nodiscard]] std::int64_t heartbeat_nanoseconds() const { return plan.heartbeat_steps * period_nanoseconds(); }
  /// The lower of the robot's top speed and the scenario's.
  [[nodiscard]] double speed_limit(AgentId agent) const;
  /// The delay that the robot's body declares, or 0.
  [[nodiscard]] std::int64_t delay_nanoseconds(AgentId agent) const;
  /// For a robot that starts at `position` in that phase.
  [[nodiscard]] ControllerOptions controller_options(AgentId agent, const Vector& position,
                                                     const PlannedPhase& phase) const;
  [[nodiscard]] SenderId sender_id_of(AgentId agent) const { return sender_id(plan.network().names[agent]); }
  /// Empty if no robot has that id.
  [[nodiscard]] std::string name_of_sender(SenderId id) const;
  [[nodiscard]] std::vector<AgentId> possible_sources(AgentId agent) const;
  /// What a robot's `links` topic would say before its first step.
  [[nodiscard]] std::string first_links(AgentId agent) const;
  /// Nothing unless the bytes are a message from that robot that fits the plan.
  [[nodiscard]] std::optional<Message> message_from(AgentId agent, std::span<const std::byte> bytes) const;
  [[nodiscard]] Vector position_in(const Message& message, AgentId agent) const {
    return message.body ? message.position : Vector(message.state + plan.offsets.col(agent));
  }
  /// Throws InputError if a goal in that frame is not in the shared one.
  void require_shared_frame(const std::string& origin, std::string_view frame) const;

  Plan plan;
  std::string name_space;
  std::string shared_frame;  ///< Empty if the scenario names none, and needs none.
};

[[nodiscard]] bool is_topic(std::string_view topic);

/// One of Lento's own topics, under the scenario's `topic_prefix`.
[[nodiscard]] std::string topic_under(const std::string& prefix, std::string_view name, const std::string& name_space);

/// A frame's name without the leading slash that ROS 1 allowed.
[[nodiscard]] inline std::string_view bare_frame(std::string_view frame) {
  return frame.substr(frame.starts_with('/') ? 1 : 0);
}

/// An agent's name as one part of a topic's name. Where ROS 2 would not accept it, it gets the prefix `robot_` and
/// every byte but letters and digits is written as x and two hexadecimal digits.
[[nodiscard]] std::string topic_token(std::string_view name);

}  // namespace lento::ros2
