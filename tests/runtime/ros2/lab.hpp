#pragma once

#include "runtime/ros2/robot/robot_node.hpp"
#include "runtime/ros2/supervisor/supervisor_node.hpp"
#include "scenarios/fleet/base_model.hpp"
#include "scenarios/fleet/room_model.hpp"
#include "tests/runtime/ros2/air.hpp"
#include <lento/runtime/scenario/read_scenario.hpp>

namespace lento::test {

/// A base, whose last command stays in force unless it has a watchdog, and the node that drives it.
struct LabRobot {
  LabRobot(Air& air, const ros2::FleetPlan& fleet, AgentId agent) : machine(air), truth(fleet.robot(agent).origin) {
    using enum ros2::MessageType;
    const ros2::RobotTopics topics = fleet.topics_of(agent);
    is_tracked = !fleet.robot(agent).pose_topic.empty();
    poses = machine.open(
        {topics.pose, is_tracked ? pose_stamped : odometry, ros2::Direction::write, ros2::Delivery::newest});
    cmd_vel_topic = topics.cmd_vel;
    subscribe(twist);
    if (!topics.scan.empty()) scans = machine.open({topics.scan, scan, ros2::Direction::write, ros2::Delivery::newest});
  }

  void subscribe(ros2::MessageType type) {
    commands = machine.open({cmd_vel_topic, type, ros2::Direction::read, ros2::Delivery::queued});
  }

  void take_commands() {
    for (; const auto sample = commands->take(); ++commands_heard) {
      command = std::get<ros2::StampedTwist>(*sample);
      commanded_at = machine.air.now;
    }
    if (watchdog && machine.air.now - commanded_at > *watchdog) command.twist = {};
  }

  void drive(double seconds) {
    take_commands();
    ros2::Twist twist = is_stuck ? ros2::Twist{} : command.twist;
    if (takes_world_frame) {
      const Pose own = ros2::in_shared_frame({.yaw = -(is_tracked ? truth : counted).yaw}, {twist.forward, twist.left});
      twist = {own.x, own.y, twist.up, twist.turn};
    }
    const demo::BasePose moved = base.drive({twist.forward, twist.left, twist.up, twist.turn}, seconds);
    for (Pose* pose : {&truth, &counted}) *pose = ros2::in_shared_frame(*pose, {moved.x, moved.y, moved.z, moved.yaw});
    const Pose& exact = is_tracked ? truth : counted;
    const std::optional<demo::BaseModel::Reading> reading = base.read({exact.x, exact.y, exact.z, exact.yaw});
    if (!reading) return;
    const demo::BasePose& told = reading->pose;
    const ros2::Nanoseconds taken_at = machine.air.now - std::llround(reading->age * ros2::one_second);
    ros2::StampedPose sample{base_clock_ahead.value_or(machine.clock_ahead) + taken_at,
                             is_tracked ? "map" : "odom",
                             "base_link",
                             {told.x, told.y, told.z},
                             {0, 0, std::sin(told.yaw / 2), std::cos(told.yaw / 2)}};
    if (fault) fault(sample);
    poses->write(last_sample = sample);
  }

  void look(const demo::RoomModel& room, std::span<const Flat> robots) {
    const Pose mount = ros2::in_shared_frame(truth, scan_origin);
    const Laser laser = room.look({mount.x, mount.y}, mount.yaw, robots);
    const Scan seen = laser.scan(Flat::Zero());
    ros2::StampedScan sample{base_clock_ahead.value_or(machine.clock_ahead) + machine.air.now,
                             {seen.ranges.begin(), seen.ranges.end()},
                             seen.angle_min,
                             seen.angle_increment,
                             seen.range_max};
    if (scan_fault) scan_fault(sample);
    scans->write(sample);
    scanned_at = machine.air.now;
  }

  [[nodiscard]] bool stands() const { return command.twist == ros2::Twist{}; }

  Machine machine;
  demo::BaseModel base;
  Pose truth;
  Pose counted;
  bool is_tracked = false;
  bool takes_world_frame = false;  ///< As MAVROS does.
  bool is_stuck = false;
  bool is_suspended = false;  ///< The node, without a chance to halt.
  std::optional<ros2::Nanoseconds> watchdog;
  ros2::Nanoseconds commanded_at = 0;
  std::optional<ros2::Nanoseconds> base_clock_ahead = 77 * ros2::one_second;  ///< Nothing for the node's clock.
  std::function<void(ros2::StampedPose&)> fault;
  ros2::StampedPose last_sample;
  ros2::StampedTwist command;
  int commands_heard = 0;
  std::string cmd_vel_topic;
  std::unique_ptr<ros2::Endpoint> poses;
  std::unique_ptr<ros2::Endpoint> commands;
  std::unique_ptr<ros2::Endpoint> scans;  ///< Null without a laser.
  Pose scan_origin;
  bool is_laser_off = false;
  ros2::Nanoseconds scanned_at = 0;
  std::function<void(ros2::StampedScan&)> scan_fault;
  std::string said;    ///< Last, of whether it drives.
  std::string warned;  ///< All warnings, a line each.
  std::optional<ros2::RobotNode> node;
};

/// A fleet, by default the demo's, with all its nodes in one thread and no middleware. Robots are numbered from 1, as
/// in their names.
struct Lab {
  explicit Lab(const std::vector<std::string>& settings = {}) : Lab(ros2::FleetPlan(scenario_with(settings))) {}
  explicit Lab(ros2::FleetPlan plan) : fleet(std::move(plan)), desk(air) {
    for (AgentId agent = 0; agent < fleet.plan.graph().agents(); ++agent) robots.emplace_back(air, fleet, agent);
    for (std::size_t number = 1; number <= robots.size(); ++number) start(number);
    if (has_surroundings(fleet.plan.scenario)) room = demo::RoomModel(surroundings_of(fleet.plan, Known::either));
  }

  static Scenario scenario_with(const std::vector<std::string>& settings) {
    // Its bases have no mass and speak in every cycle, unless a test says otherwise.
    ScenarioOptions options;
    options.assignments = {{"body="}, {"send="}, {"dynamics=continuous"}};
    for (const std::string& setting : settings) options.assignments.push_back({setting});
    return read_scenario(LENTO_SOURCE_DIR "/scenarios/fleet/fleet.yaml", options);
  }

  LabRobot& operator[](std::size_t number) { return robots.at(number - 1); }

  void start(std::size_t number, ros2::Selections::Solver solver = {}) {
    LabRobot& robot = (*this)[number];
    robot.node.emplace(
        fleet, static_cast<AgentId>(number - 1), robot.machine,
        [&robot](ros2::Level level, const std::string& text) {
          if (level == ros2::Level::warning) robot.warned += text + '\n';
          for (const char* state : {"standing", "leading", "following", "jammed"}) {
            if (text.starts_with(state)) robot.said = text;
          }
        },
        std::move(solver));
  }

  void supervise(const std::filesystem::path& folder = {}) {
    supervisor.emplace(fleet, folder, desk, [this](ros2::Level, const std::string& text) { supervisor_said = text; });
  }

  void send(const char* topic, const ros2::Sample& sample) {
    const bool is_text = std::holds_alternative<std::string>(sample);
    desk.open({fleet.shared_topic(topic), is_text ? ros2::MessageType::string : ros2::MessageType::pose_stamped,
               ros2::Direction::write, ros2::Delivery::queued})
        ->write(sample);
  }
  void send_goal(double x, double y, const char* frame = "") {
    send("goal", ros2::StampedPose{.frame = frame, .position = {x, y, 0}});
  }

  /// Returns the longest text that the cycle itself has handled.
  [[nodiscard]] std::size_t cycle_of(ros2::Node& node, Machine& machine) const {
    machine.longest_text = 0;
    node.cycle(tick);
    const std::size_t longest_text = machine.longest_text;
    machine.do_chores();
    return longest_text;
  }

  void scan() {
    std::vector<Flat> positions;
    positions.reserve(robots.size());
    for (const LabRobot& robot : robots) positions.emplace_back(robot.truth.x, robot.truth.y);
    for (LabRobot& robot : robots) {
      if (robot.scans && !robot.is_laser_off) robot.look(room, positions);
    }
  }

  void cycle() {
    air.advance(fleet.period_nanoseconds());
    ++tick;
    for (LabRobot& robot : robots) robot.drive(ros2::seconds_of(fleet.period_nanoseconds()));
    if (tick % 2 == 0) scan();
    for (LabRobot& robot : robots) {
      if (robot.node && !robot.is_suspended)
        longest_text_in_cycle = std::max(longest_text_in_cycle, cycle_of(*robot.node, robot.machine));
      robot.take_commands();
      least_gap = std::min(least_gap, room.gap_at({robot.truth.x, robot.truth.y}));
      for (const LabRobot& other : robots) {
        if (&other != &robot)
          closest = std::min(closest, std::hypot(robot.truth.x - other.truth.x, robot.truth.y - other.truth.y));
      }
    }
    if (supervisor && !is_supervisor_suspended)
      longest_text_in_cycle = std::max(longest_text_in_cycle, cycle_of(*supervisor, desk));
  }

  /// Returns whether `is_done` came true before that many seconds had passed.
  bool run(
      double seconds, const std::function<bool()>& is_done = [] { return false; }) {
    for (const ros2::Nanoseconds start = air.now; ros2::seconds_of(air.now - start) < seconds;) {
      cycle();
      if (is_done()) return true;
    }
    return false;
  }

  [[nodiscard]] bool all_stand() const {
    return std::all_of(robots.begin(), robots.end(), [](const LabRobot& robot) { return robot.stands(); });
  }
  bool moves(double seconds) {
    return run(seconds, [this] { return !all_stand(); });
  }

  [[nodiscard]] bool is_at(double x, double y, double within = 0.05) const {
    for (Eigen::Index agent = 0; const LabRobot& robot : robots) {
      const double* offset = fleet.plan.offsets.col(agent++).data();
      if (std::hypot(robot.truth.x - x - offset[0], robot.truth.y - y - offset[1]) > within) return false;
    }
    return true;
  }
  bool reaches(double x, double y, double seconds = 60) {
    return run(seconds, [&] { return is_at(x, y); });
  }

  Air air;
  ros2::FleetPlan fleet;
  Machine desk;
  std::deque<LabRobot> robots;
  std::string supervisor_said;
  std::optional<ros2::SupervisorNode> supervisor;
  std::int64_t tick = 0;
  bool is_supervisor_suspended = false;
  double closest = 1e9;
  demo::RoomModel room{{.spacing = 1}};
  double least_gap = 1e9;  ///< To anything in the room.
  std::size_t longest_text_in_cycle = 0;
};

}  // namespace lento::test
