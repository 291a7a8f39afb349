#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "runtime/engine/host.hpp"
#include "runtime/ros2/leader_schedule.hpp"
#include "runtime/ros2/nodes.hpp"
#include "runtime/ros2/ticker.hpp"
#include <lento/agents/wire.hpp>

namespace lento::ros2 {
namespace {

/// A robot's ticks are nanoseconds.
RunSettings robot_settings(const Plan& plan) {
  RunSettings settings = settings_of(plan);
  settings.ticks_per_step = settings.period_nanoseconds;
  settings.rules.timeout *= settings.ticks_per_step;
  return settings;
}

class RobotNode {
 public:
  RobotNode(const FleetPlan& fleet, AgentId agent, Notify notify)
      : plan_(fleet.plan),
        agent_(agent),
        robot_(plan_.scenario.ros2.settings_of(plan_.network().names[agent])),
        notify_(std::move(notify)),
        settings_(robot_settings(plan_)),
        host_(settings_, setups_of(plan_, {&agent, 1}, plan_.initial).front()),
        schedule_(plan_, system_nanoseconds()),
        odom_(participant_, fleet.topics_of(agent).odom, MessageType::odometry, Topic::Direction::read,
              Delivery::newest),
        cmd_vel_(participant_, fleet.topics_of(agent).cmd_vel, MessageType::twist, Topic::Direction::write,
                 Delivery::reliable),
        message_(participant_, fleet.topics_of(agent).message, MessageType::bytes, Topic::Direction::write,
                 Delivery::newest),
        links_(participant_, fleet.topics_of(agent).links, MessageType::string, Topic::Direction::write,
               Delivery::newest),
        schedules_(participant_, fleet.shared_topic("schedule"), MessageType::string, Topic::Direction::read,
                   Delivery::latched),
        schedule_copy_(participant_, fleet.shared_topic("schedule"), MessageType::string, Topic::Direction::write,
                       Delivery::latched) {
    for (const Link& link : plan_.graph().links_into(agent)) {
      sources_.emplace_back(participant_, fleet.topics_of(link.source).message, MessageType::bytes,
                            Topic::Direction::read, Delivery::newest);
    }
    notify_(fmt::format("reading {}, writing {}", odom_.name(), cmd_vel_.name()));
  }

  ~RobotNode() {
    cmd_vel_.write(Twist{});
    cmd_vel_.await_delivery();
  }
  RobotNode(const RobotNode&) = delete;
  RobotNode& operator=(const RobotNode&) = delete;

  void cycle(std::int64_t now) {
    if (const std::optional<Pose> odometry = odom_.take_pose()) {
      pose_ = in_shared_frame(robot_.origin, *odometry);
      pose_nanoseconds_ = now;
    }
    take_schedules();
    cmd_vel_.write(steer(now, take_letters()));
  }

  void check_health() {
    odom_.check_health(notify_);
    cmd_vel_.check_health(notify_);
    for (Topic& source : sources_) source.check_health(notify_);
  }

 private:
  [[nodiscard]] bool has_fresh_pose(std::int64_t now) const {
    return pose_nanoseconds_ && static_cast<double>(now - *pose_nanoseconds_) <= robot_.odometry_timeout * 1e9;
  }

  std::vector<Letter> take_letters() {
    std::vector<Letter> letters;
    for (std::size_t slot = 0; slot < sources_.size(); ++slot) {
      const AgentId source = plan_.graph().links_into(agent_)[slot].source;
      while (const auto bytes = sources_[slot].take_bytes()) {
        SenderId sender = 0;
        Message message;
        if (decode(*bytes, sender, message) == Verdict::accepted && sender == id_of(source) &&
            message.state.size() == plan_.dimension) {
          letters.push_back({Envelope(message), 0, source});
        } else if (rejected_.insert(source).second) {
          notify_(fmt::format("topic {}: a message was rejected; run the same Lento and scenario on every robot",
                              sources_[slot].name()));
        }
      }
    }
    return letters;
  }

  [[nodiscard]] SenderId id_of(AgentId agent) const { return sender_id(plan_.network().names[agent]); }

  void take_schedules() {
    while (const std::optional<std::string> text = schedules_.take_text()) {
      try {
        LeaderSchedule heard(plan_, schedules_.name(), *text);
        if (heard.issued_nanoseconds <= schedule_.issued_nanoseconds) continue;
        schedule_ = std::move(heard);
        schedule_copy_.write(*text);  // So that a robot that restarts gets it even if the supervisor is gone.
      } catch (const InputError& error) {
        notify_(fmt::format("a schedule is ignored: {}", error.what()));
      }
    }
  }

  Twist steer(std::int64_t now, std::span<const Letter> letters) {
    // Without odometry it also falls silent, so that its listeners turn to their other sources.
    if (!has_fresh_pose(now)) return stand("there is no fresh odometry on " + odom_.name());
    const Vector position = Eigen::Vector3d(pose_.x, pose_.y, pose_.z).head(plan_.dimension);
    const Effects effects = host_.step({now, schedule_.at(system_nanoseconds()), letters, std::nullopt, &position});
    message_.write(encode(id_of(agent_), effects.message.open()).bytes());
    const std::span<const Source> sources = host_.agent().sources();
    std::string kept;
    for (const Source& source : sources) kept += source.kept ? '1' : '0';
    links_.write(kept);

    const auto is_unheard = [](const Source& source) { return source.silent || !source.heard; };
    if (!sources.empty() && std::all_of(sources.begin(), sources.end(), is_unheard))
      return stand("every source is silent");
    if (!host_.agent().reached()) return stand("no leader reaches it");
    announce(host_.agent().leads() ? "leading" : "following");
    const double period = plan_.scenario.period.value_or(0);
    return twist_for(robot_, pose_.yaw, effects.change / period, period);
  }

  Twist stand(const std::string& reason) {
    announce("standing: " + reason);
    return {};
  }

  void announce(const std::string& mode) {
    if (std::exchange(mode_, mode) != mode) notify_(mode);
  }

  const Plan& plan_;
  AgentId agent_;
  RobotSettings robot_;
  Notify notify_;
  RunSettings settings_;
  Host host_;
  LeaderSchedule schedule_;
  std::set<AgentId> rejected_;
  Pose pose_;
  std::optional<std::int64_t> pose_nanoseconds_;
  std::string mode_;
  Participant participant_;
  Topic odom_;
  Topic cmd_vel_;
  Topic message_;
  Topic links_;
  Topic schedules_;
  Topic schedule_copy_;
  std::vector<Topic> sources_;
};

}  // namespace

void run_robot_node(const FleetPlan& fleet, AgentId agent, const NodeHooks& hooks) {
  RobotNode node(fleet, agent, hooks.notify);
  for (Ticker ticker(fleet.period_nanoseconds()); !hooks.should_stop();) {
    if (ticker.wait()) node.cycle(ticker.now_nanoseconds());
    if (ticker.health_check_is_due()) node.check_health();
  }
}

}  // namespace lento::ros2
