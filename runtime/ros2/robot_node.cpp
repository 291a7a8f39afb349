#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "runtime/engine/central_selection.hpp"
#include "runtime/ros2/leader_schedule.hpp"
#include "runtime/ros2/nodes.hpp"
#include "runtime/ros2/ticker.hpp"
#include <lento/agents/controller.hpp>

namespace lento::ros2 {
namespace {

ControllerOptions controller_options(const FleetPlan& fleet, AgentId agent) {
  const Plan& plan = fleet.plan;
  const std::chrono::nanoseconds period(fleet.period_nanoseconds());
  ControllerOptions options{sender_id(plan.network().names[agent]),
                            {},
                            Vector::Zero(plan.dimension),
                            plan.offsets.col(agent),
                            period,
                            plan.rules.timeout * period,
                            plan.rules};
  for (const Link& link : plan.graph().links_into(agent))
    options.sources.push_back({sender_id(plan.network().names[link.source]), link.weight});
  return options;
}

class RobotNode {
 public:
  RobotNode(const FleetPlan& fleet, AgentId agent, Notify notify)
      : plan_(fleet.plan),
        agent_(agent),
        robot_(plan_.scenario.ros2.settings_of(plan_.network().names[agent])),
        notify_(std::move(notify)),
        controller_(controller_options(fleet, agent)),
        schedule_(plan_),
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
    follow_schedule(system_nanoseconds());
    for (Topic& source : sources_) {
      while (const auto bytes = source.take_bytes()) {
        if (!has_fresh_pose(now)) continue;  // It would count as news when the agent next steps.
        const Verdict verdict = controller_.receive(*bytes);
        const bool is_first_of_its_kind =
            verdict != Verdict::accepted && verdict != Verdict::stale && controller_.count(verdict) == 1;
        if (is_first_of_its_kind)
          notify_(fmt::format("topic {}: a message was rejected; run the same Lento and scenario on every robot",
                              source.name()));
      }
    }
    cmd_vel_.write(steer(now));
  }

  void report_health() {
    odom_.report_health(notify_);
    cmd_vel_.report_health(notify_);
    for (Topic& source : sources_) source.report_health(notify_);
  }

 private:
  [[nodiscard]] bool has_fresh_pose(std::int64_t now) const {
    return pose_nanoseconds_ && static_cast<double>(now - *pose_nanoseconds_) <= robot_.odometry_timeout * 1e9;
  }

  void follow_schedule(std::int64_t now) {
    while (const std::optional<std::string> text = schedules_.take_text()) {
      try {
        LeaderSchedule heard(plan_, schedules_.name(), *text);
        if (heard.issued_nanoseconds <= schedule_.issued_nanoseconds) continue;
        schedule_ = std::move(heard);
        followed_ = nullptr;
        schedule_copy_.write(*text);  // So that a robot that restarts gets it even if the supervisor is gone.
      } catch (const InputError& error) {
        notify_(fmt::format("a schedule is ignored: {}", error.what()));
      }
    }
    const LeaderSchedule::Entry& entry = schedule_.at(now);
    if (std::exchange(followed_, &entry) == &entry) return;
    const PlannedLeader* leader = entry.phase.find(agent_);
    controller_.assign(leader != nullptr ? Role{entry.epoch, entry.phase.gain, to_vector(leader->input)}
                                         : Role{entry.epoch});
    const Mask selected = entry.epoch == controller_.agent().epoch() ? central_selection(plan_, entry.phase) : Mask();
    for (std::size_t slot = 0; slot < sources_.size() && !selected.empty(); ++slot)
      controller_.agent().preselect(slot, selected[plan_.graph().first_link_into(agent_) + slot]);
  }

  Twist steer(std::int64_t now) {
    // Without odometry it also falls silent, so that its listeners turn to their other sources.
    if (!has_fresh_pose(now)) return stand("there is no fresh odometry on " + odom_.name());
    const Command& command = controller_.step(std::chrono::nanoseconds(now),
                                              Vector(Eigen::Vector3d(pose_.x, pose_.y, pose_.z).head(plan_.dimension)));
    message_.write(command.packet.bytes());
    const std::span<const Source> sources = controller_.agent().sources();
    std::string kept;
    for (const Source& source : sources) kept += source.kept ? '1' : '0';
    links_.write(kept);

    const auto is_unheard = [](const Source& source) { return source.silent || !source.heard; };
    if (!sources.empty() && std::all_of(sources.begin(), sources.end(), is_unheard))
      return stand("every source is silent");
    if (!controller_.agent().reached()) return stand("no leader reaches it");
    announce(controller_.agent().leads() ? "leading" : "following");
    return twist_for(robot_, pose_.yaw, command.velocity, plan_.scenario.period.value_or(0));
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
  Controller controller_;
  LeaderSchedule schedule_;
  const LeaderSchedule::Entry* followed_ = nullptr;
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
    if (ticker.health_check_is_due()) node.report_health();
  }
}

}  // namespace lento::ros2
