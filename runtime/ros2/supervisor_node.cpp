#include <functional>
#include <utility>

#include <fmt/format.h>

#include "runtime/engine/recorder.hpp"
#include "runtime/ros2/leader_schedule.hpp"
#include "runtime/ros2/nodes.hpp"
#include "runtime/ros2/ticker.hpp"
#include <lento/agents/wire.hpp>
#include <lento/runtime/scenario/read_scenario.hpp>

namespace lento::ros2 {
namespace {

class SupervisorNode {
 public:
  SupervisorNode(const FleetPlan& fleet, const std::filesystem::path& folder, const NodeHooks& hooks)
      : fleet_(fleet),
        plan_(fleet.plan),
        hooks_(hooks),
        schedules_(participant_, fleet.shared_topic("schedule"), MessageType::string, Topic::Direction::write,
                   Delivery::latched),
        commands_(participant_, fleet.shared_topic("command"), MessageType::string, Topic::Direction::read,
                  Delivery::queued),
        goals_(participant_, fleet.shared_topic("goal"), MessageType::pose_stamped, Topic::Direction::read,
               Delivery::queued),
        recorder_(plan_, {folder, {}, plan_.graph().agents(), true}),
        states_(plan_.initial),
        heard_(plan_.graph()),
        ticker_(fleet.period_nanoseconds()) {
    for (AgentId agent = 0; agent < plan_.graph().agents(); ++agent) {
      const RobotTopics topics = fleet.topics_of(agent);
      robots_.push_back({{participant_, topics.message, MessageType::bytes, Topic::Direction::read, Delivery::newest},
                         {participant_, topics.links, MessageType::string, Topic::Direction::read, Delivery::newest},
                         {}});
      const Pose& origin = plan_.scenario.ros2.settings_of(plan_.network().names[agent]).origin;
      states_.col(agent) = Eigen::Vector3d(origin.x, origin.y, origin.z).head(plan_.dimension);
    }
  }

  Summary run() {
    if (!await_robots()) return recorder_.finish(Status::interrupted);
    const std::int64_t first_tick = ticker_.tick();
    LeaderSchedule schedule(plan_, system_nanoseconds(), fleet_.period_nanoseconds(), highest_epoch_);
    schedules_.write(schedule.text(plan_));
    hooks_.notify(fmt::format("recording; commands go to {} and goals to {}", commands_.name(), goals_.name()));
    recorder_.set_located(heard_.running);
    recorder_.start(schedule.orders.front(), states_);
    for (record_changes(); next_tick(); record_changes()) {
      const Step step = std::min(ticker_.tick() - first_tick, plan_.steps);
      recorder_.set_located(heard_.running);
      recorder_.advance(step, states_);
      if (step == plan_.steps) return recorder_.finish(Status::done);
      obey(schedule);
      recorder_.follow(schedule.at(system_nanoseconds()));
    }
    return recorder_.finish(Status::interrupted);
  }

 private:
  struct Robot {
    Topic message;
    Topic links;
    std::optional<std::int64_t> heard_tick;
  };

  void record_changes() {
    for (AgentId agent = 0; agent < robots_.size(); ++agent) {
      if (heard_.running[agent] != recorder_.condition().running[agent])
        recorder_.note_running(agent, heard_.running[agent]);
    }
    for (const Link& link : plan_.graph().links()) {
      const bool kept = heard_.kept[plan_.graph().id_of(link)];
      recorder_.note({link.target, link.source, kept ? Observation::Kind::kept : Observation::Kind::dropped});
    }
    recorder_.flush();
  }

  /// Returns false when told to stop.
  bool next_tick() {
    while (!hooks_.should_stop()) {
      if (ticker_.health_check_is_due()) {
        for (Robot& robot : robots_) robot.message.check_health(hooks_.notify);
      }
      if (!ticker_.wait()) continue;
      for (AgentId agent = 0; agent < robots_.size(); ++agent) listen_to(agent);
      return true;
    }
    return false;
  }

  void listen_to(AgentId agent) {
    Robot& robot = robots_[agent];
    SenderId sender = 0;
    Message message;
    if (const auto bytes = robot.message.take_bytes();
        bytes && decode(*bytes, sender, message) == Verdict::accepted && message.state.size() == plan_.dimension) {
      states_.col(agent) = message.state + plan_.offsets.col(agent);
      robot.heard_tick = ticker_.tick();
      highest_epoch_ = std::max(highest_epoch_, message.header.epoch);
    }
    if (const auto kept = robot.links.take_text(); kept && kept->size() == plan_.graph().links_into(agent).size()) {
      for (std::size_t slot = 0; slot < kept->size(); ++slot)
        heard_.kept[plan_.graph().first_link_into(agent) + slot] = (*kept)[slot] == '1';
    }
    heard_.running[agent] = robot.heard_tick && ticker_.tick() - *robot.heard_tick <= plan_.rules.timeout;
  }

  bool await_robots() {
    constexpr std::int64_t patience_nanoseconds = 5'000'000'000;
    hooks_.notify("waiting for the robots");
    std::optional<std::int64_t> first_heard;
    while (next_tick()) {
      const std::size_t missing = ids_where(heard_.running, false).size();
      if (missing < robots_.size() && !first_heard) first_heard = ticker_.now_nanoseconds();
      if (missing == 0 || (first_heard && ticker_.now_nanoseconds() - *first_heard > patience_nanoseconds)) return true;
    }
    return false;
  }

  void obey(LeaderSchedule& schedule) {
    const std::int64_t now = system_nanoseconds();
    const auto apply = [&](const std::function<Order(const Order&)>& change) {
      try {
        schedule.start(change(schedule.at(now)), now);
        schedules_.write(schedule.text(plan_));
      } catch (const InputError& error) {
        const std::string text = fmt::format("a command is ignored: {}", error.what());
        hooks_.notify(text);
        recorder_.warn(text);
      }
    };
    while (const std::optional<std::string> command = commands_.take_text()) {
      apply([&](const Order& before) {
        PlannedPhase held =
            before.held(static_cast<double>(now - before.at) / static_cast<double>(fleet_.period_nanoseconds()));
        held.at = 0;
        return order_for(plan_, plan_phase(plan_, parse_phase(commands_.name(), *command, plan_.described(held))));
      });
    }
    while (const std::optional<Pose> goal = goals_.take_pose()) {
      Value input{goal->x, goal->y, goal->z};
      input.resize(static_cast<std::size_t>(plan_.dimension));
      apply([&](const Order& before) { return with_new_input(before, input); });
    }
  }

  const FleetPlan& fleet_;
  const Plan& plan_;
  const NodeHooks& hooks_;
  Participant participant_;
  Topic schedules_;
  Topic commands_;
  Topic goals_;
  std::vector<Robot> robots_;
  Recorder recorder_;
  Eigen::MatrixXd states_;
  Condition heard_;  ///< A robot that has been silent for the timeout is not running.
  Ticker ticker_;
  Epoch highest_epoch_ = 0;
};

}  // namespace

Summary run_supervisor_node(const FleetPlan& fleet, const std::filesystem::path& folder, const NodeHooks& hooks) {
  return SupervisorNode(fleet, folder, hooks).run();
}

}  // namespace lento::ros2
