#pragma once

#include "runtime/ros2/fleet/goal_sender.hpp"
#include "runtime/ros2/robot/robot_node.hpp"
#include "runtime/ros2/supervisor/supervisor_node.hpp"
#include "scenarios/fleet/base_model.hpp"
#include "scenarios/fleet/room_model.hpp"
#include "tests/runtime/ros2/air.hpp"
#include <lento/runtime/log/output.hpp>
#include <lento/runtime/scenario/read_scenario.hpp>

namespace lento::test {

/// A base, whose last command stays in force unless it has a watchdog, and the node that drives it.
struct LabRobot {
  LabRobot(Air& air, const ros2::FleetPlan& fleet, AgentId agent)
      : machine(air), truth(fleet.robot(agent).origin.value_or(Pose{})) {
    using enum ros2::MessageType;
    const ros2::RobotTopics topics = fleet.topics_of(agent);
    is_tracked = !fleet.robot(agent).pose_topic.empty();
    poses = machine.open(
        {topics.pose, is_tracked ? pose_stamped : odometry, ros2::Direction::write, ros2::Delivery::newest});
    cmd_vel_topic = topics.cmd_vel;
    subscribe(twist);
    if (!topics.scan.empty()) scans = machine.open({topics.scan, scan, ros2::Direction::write, ros2::Delivery::newest});
    if (topics.tf.empty()) return;
    tf = machine.open({topics.tf, transforms, ros2::Direction::write, ros2::Delivery::queued});
    tf_static = machine.open({topics.tf + "_static", transforms, ros2::Direction::write, ros2::Delivery::latched});
  }

  static ros2::StampedPose transform(const char* parent, const char* child, const Pose& pose, double roll = 0) {
    const Eigen::Quaterniond turn =
        Eigen::AngleAxisd(pose.yaw, Eigen::Vector3d::UnitZ()) * Eigen::AngleAxisd(roll, Eigen::Vector3d::UnitX());
    return {0, parent, child, ros2::position_of(pose), turn.coeffs()};
  }

  /// Two frames below the base, as a TurtleBot 4's is. A roll of half a turn is upside down.
  void mount_laser(const Pose& mount, double roll = 0) {
    scan_origin = mount;
    scan_frame = "laser";
    is_laser_upside_down = std::cos(roll) < 0;
    if (tf_static)
      tf_static->write(ros2::Transforms{transform("base_link", "shell", {mount.x, mount.y, 0.1}),
                                        transform("shell", "laser", {.yaw = mount.yaw}, roll)});
  }

  /// As AMCL does: it places the odometry's frame anew only after some way, and stamps that a second ahead.
  void localize() {
    if (!localized_at || (ros2::position_of(truth) - *localized_at).norm() >= meters_between_corrections) {
      localized_at = ros2::position_of(truth);
      const double yaw = truth.yaw - counted.yaw;
      const Pose way = ros2::in_shared_frame({.yaw = yaw}, counted);
      const Flat error = localizer_error();
      odometry_frame = {truth.x - way.x + error.x(), truth.y - way.y + error.y(), 0, yaw};
    }
    ros2::StampedPose sample = transform("map", "odom", odometry_frame);
    sample.stamp = base_clock() + ros2::one_second;
    tf->write(ros2::Transforms{sample});
  }

  [[nodiscard]] ros2::Nanoseconds base_clock() const {
    return base_clock_ahead.value_or(machine.clock_ahead) + machine.air.now;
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
    counted.yaw += drift * moved.x;
    const Pose& exact = is_tracked ? truth : counted;
    const std::optional<demo::BaseModel::Reading> reading = base.read({exact.x, exact.y, exact.z, exact.yaw});
    if (!reading) return;
    const demo::BasePose& told = reading->pose;
    ros2::StampedPose sample{base_clock() - std::llround(reading->age * ros2::one_second),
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
    ros2::StampedScan sample{base_clock(),
                             {seen.ranges.begin(), seen.ranges.end()},
                             seen.angle_min,
                             seen.angle_increment,
                             seen.range_max,
                             0,
                             0,
                             scan_frame};
    if (is_laser_upside_down) {
      std::ranges::reverse(sample.ranges);
      sample.angle_min = -seen.angle_min - seen.angle_increment * static_cast<double>(seen.ranges.size() - 1);
    }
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
  std::optional<ros2::Nanoseconds> base_clock_ahead;  ///< Nothing for the node's clock.
  std::function<void(ros2::StampedPose&)> fault;
  ros2::StampedPose last_sample;
  ros2::StampedTwist command;
  int commands_heard = 0;
  std::string cmd_vel_topic;
  std::unique_ptr<ros2::Endpoint> poses;
  std::unique_ptr<ros2::Endpoint> commands;
  std::unique_ptr<ros2::Endpoint> scans;  ///< Null without a laser.
  Pose scan_origin;
  std::string scan_frame = "base_link";
  bool is_laser_upside_down = false;
  bool is_laser_off = false;
  ros2::Nanoseconds scanned_at = 0;
  std::function<void(ros2::StampedScan&)> scan_fault;
  std::unique_ptr<ros2::Endpoint> tf;  ///< Null without a `tf_topic`.
  std::unique_ptr<ros2::Endpoint> tf_static;
  double drift = 0;  ///< Of the odometry's heading, in radians for each meter.
  double meters_between_corrections = 0.25;
  std::function<Flat()> localizer_error = [] { return Flat::Zero(); };
  std::optional<Eigen::Vector3d> localized_at;
  Pose odometry_frame;
  bool is_localizer_off = false;
  std::string said;    ///< Last, of whether it drives.
  std::string warned;  ///< All warnings, a line each.
  std::optional<ros2::RobotNode> node;
};

/// For robots that follow their sources' positions, and so stand when those do.
inline std::vector<std::string> without_bodies(std::vector<std::string> settings) {
  settings.insert(settings.end(), {"spacing=0", "body=", "dynamics=continuous"});
  return settings;
}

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
    // Its bases have no mass, speak in every cycle and need no start, unless a test says otherwise.
    ScenarioOptions options;
    options.assignments = {{"body={max_acceleration: 5}"}, {"send="}, {"ros2.supervised=false"}};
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
          for (const char* state : {"standing", "driving", "arrived", "jammed", "blocked"}) {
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
      if (robot.tf && !robot.is_localizer_off) robot.localize();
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

  [[nodiscard]] ros2::FleetAddress address() const {
    return {fleet.shared_topic(""), [this] { return fleet.plan.network().names; }};
  }

  /// Runs a command's node beside the fleet until it ends. Returns what it has failed with, if it has.
  std::string outcome_of(ros2::Node& command, ros2::Nanoseconds period = ros2::command_period) {
    constexpr double longest_seconds = 300;
    std::int64_t last_tick = 0;
    try {
      const bool has_ended = run(longest_seconds, [&, start = air.now] {
        const std::int64_t now = (air.now - start) / period;
        return std::exchange(last_tick, now) != now && !command.cycle(now);
      });
      return has_ended ? "" : "it never ends";
    } catch (const RunError& error) {
      return error.what();
    }
  }

  std::string tell(ros2::Control control) {
    ros2::ControlSender sender(address(), desk, control, [](ros2::Level, const std::string&) {});
    return outcome_of(sender);
  }

  std::string go_to(const char* goal) {
    ros2::GoalSender sender(address(), desk, goal, [](ros2::Level, const std::string&) {});
    return outcome_of(sender);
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
