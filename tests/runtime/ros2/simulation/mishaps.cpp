#include <fmt/format.h>

#include "tests/runtime/ros2/simulation/mishaps.hpp"

namespace lento::test {

using ros2::Nanoseconds;
using ros2::one_second;

Mishaps::Mishaps(Lab& lab, Random& random)
    : supervisor(lab.robots.size()),
      lab_(lab),
      random_(random),
      console_(lab.air),
      nodes_(console + 1, {.heard_at = std::vector<Nanoseconds>(supervisor, -1)}),
      loss_(chance(random, 0.5) ? 0.1 * random.uniform() : 0),
      noise_meters_(chance(random, 0.5) ? 1e-4 : 0) {
  using enum ros2::MessageType;
  controls_ = console_.open({"/lento/control", string, ros2::Direction::write, ros2::Delivery::queued});
  commands_ = console_.open({"/lento/command", string, ros2::Direction::write, ros2::Delivery::queued});
  recorder_ = console_.open({"/lento/control", string, ros2::Direction::read, ros2::Delivery::queued});
  for (Machine* machine : {&console_, &lab.desk})
    machine->clock_ahead += chance(random, 0.3) ? up_to(7200) - 3600 * one_second : 0;
  lab.air.delay = [this](const Machine& from, const Machine& to, const ros2::TopicOptions& topic) {
    return delay(node_of(from), node_of(to), topic);
  };
  for (std::size_t index = 0; index < supervisor; ++index) {
    LabRobot& robot = lab.robots[index];
    robot.watchdog = one_second / 4;
    robot.fault = [this, index](ros2::StampedPose& sample) { tell_pose(index, sample); };
    equip(index);
    if (chance(random, 0.15)) robot.machine.clock_ahead += up_to(1.8) - 9 * one_second / 10;
    lab.start(index + 1);
    if (chance(random, 0.06)) kill(index, up_to(15));
  }
}

void Mishaps::equip(std::size_t robot) {
  constexpr double half_turn = std::numbers::pi;
  LabRobot& base = lab_.robots[robot];
  const RobotSettings& settings = lab_.fleet.robot(static_cast<AgentId>(robot));
  if (settings.accept_unknown_age) base.base_clock_ahead = 77 * one_second;
  // Among posts the localizer is exact, since a hit is only as good as the pose that it was seen from.
  const double error = settings.scan_topic.empty() ? 0.3 * random_.uniform() : 0;
  base.localizer_error = [this, error] {
    return Flat((is_over_ ? 0 : error / 2) * Flat(Eigen::Rotation2Dd(7 * random_.uniform()) * Flat::UnitX()));
  };
  if (settings.scan_topic.empty()) return;
  if (settings.scan_origin) return base.mount_laser(*settings.scan_origin);
  if (settings.base == Base::holonomic || chance(random_, 0.5))
    return base.mount_laser({.yaw = 6 * random_.uniform() - 3}, chance(random_, 0.5) ? half_turn : 0);
  base.scan_fault = [](ros2::StampedScan& scan) {  // It looks only ahead.
    std::ranges::rotate(scan.ranges,
                        scan.ranges.begin() + std::lround(std::fmod(1.5 * half_turn - scan.angle_min, 2 * half_turn) /
                                                          scan.angle_increment));
    scan.ranges.resize(scan.ranges.size() / 2 + 1);
    scan.angle_min = -half_turn / 2;
  };
}

Nanoseconds Mishaps::up_to(double seconds) { return std::llround(random_.uniform() * seconds * one_second); }

std::size_t Mishaps::node_of(const Machine& machine) const {
  for (std::size_t index = 0; index < supervisor; ++index) {
    if (&lab_.robots[index].machine == &machine) return index;
  }
  return &machine == &console_ ? console : supervisor;
}

bool Mishaps::runs(std::size_t node) const {
  if (node == supervisor) return lab_.supervisor && !lab_.is_supervisor_suspended;
  return lab_.robots[node].node && !lab_.robots[node].is_suspended;
}

bool Mishaps::reaches(std::size_t from, std::size_t to) const {
  return nodes_[from].group == nodes_[to].group && !nodes_[to].is_deaf;
}

std::optional<Nanoseconds> Mishaps::delay(std::size_t from, std::size_t to, const ros2::TopicOptions& topic) {
  if (!reaches(from, to)) return std::nullopt;
  if (topic.delivery != ros2::Delivery::newest) return up_to(chance(random_, 0.1) ? 0.3 : 0.02);
  if (chance(random_, loss_)) return std::nullopt;
  if (topic.type == ros2::MessageType::bytes) nodes_[to].heard_at[from] = lab_.air.now;
  return 0;
}

void Mishaps::say(const char* word, bool to_supervisor) {
  if (!is_over_)
    story +=
        fmt::format("{:.2f}: {} on {}\n", ros2::seconds_of(lab_.air.now), word, to_supervisor ? "command" : "control");
  (to_supervisor ? commands_ : controls_)->write(std::string(word));
}

void Mishaps::command(ros2::Control control) {
  story += fmt::format("{:.2f}: --{}\n", ros2::seconds_of(lab_.air.now), ros2::word_for(control));
  senders_.erase(control);
  senders_.try_emplace(control, lab_.address(), console_, control, [](ros2::Level, const std::string&) {});
  commanded_at_[control] = lab_.tick;
  is_start_unsent_ = is_start_unsent_ || control == ros2::Control::start;
}

bool Mishaps::confirms(ros2::Control control) {
  try {
    if (!senders_.contains(control) || senders_.at(control).cycle(lab_.tick - commanded_at_[control])) return false;
    story += fmt::format("{:.2f}: {} is confirmed\n", ros2::seconds_of(lab_.air.now), ros2::word_for(control));
  } catch (const RunError&) {
    senders_.erase(control);
    return false;
  }
  senders_.erase(control);
  return true;
}

bool Mishaps::has_sent_start() {
  bool has_sent = false;
  while (const auto word = recorder_->take()) has_sent = has_sent || std::get<std::string>(*word).starts_with("start ");
  return has_sent && std::exchange(is_start_unsent_, false);
}

void Mishaps::begin(const std::string& what, Nanoseconds duration, std::function<void()> ending) {
  const Nanoseconds now = lab_.air.now;
  story += fmt::format("{:.2f}: {}, until {:.2f}\n", ros2::seconds_of(now), what, ros2::seconds_of(now + duration));
  endings_.push_back({now + duration, std::move(ending)});
}

void Mishaps::recover(bool all) {
  is_over_ = all;
  if (all) {
    for (LabRobot& robot : lab_.robots) robot.meters_between_corrections = 0;
  }
  std::erase_if(endings_, [&](const Ending& ending) {
    const bool is_due = all || ending.at <= lab_.air.now;
    if (is_due) ending.action();
    return is_due;
  });
}

void Mishaps::kill(std::size_t node, Nanoseconds duration) {
  if (!runs(node)) return;
  if (node == supervisor) lab_.supervisor.reset();
  if (node != supervisor) lab_.robots[node].node.reset();
  begin(fmt::format("node {} is killed", node), duration, [this, node] {
    if (node == supervisor) lab_.supervise();
    if (node != supervisor) lab_.start(node + 1);
    nodes_[node].started_at = lab_.air.now;
    nodes_[node].heard_at.assign(supervisor, -1);
  });
}

void Mishaps::suspend(std::size_t node) {
  if (!runs(node)) return;
  bool& is_suspended = node == supervisor ? lab_.is_supervisor_suspended : lab_.robots[node].is_suspended;
  is_suspended = true;
  begin(fmt::format("node {} is suspended", node), up_to(5), [this, node, &is_suspended, since = lab_.air.now] {
    is_suspended = false;
    for (Nanoseconds& heard_at : nodes_[node].heard_at) heard_at = heard_at >= since ? lab_.air.now : heard_at;
  });
}

void Mishaps::partition() {
  if (is_partitioned_) return;
  is_partitioned_ = true;
  const std::uint32_t groups = chance(random_, 0.7) ? 2 : 100;
  std::string told = "the nodes and the console are in the groups";
  for (Robot& node : nodes_) told += fmt::format(" {}", node.group = static_cast<int>(random_.below(groups)));
  begin(told, up_to(8), [this] {
    is_partitioned_ = false;
    for (Robot& node : nodes_) node.group = 0;
  });
}

void Mishaps::set_clock(std::size_t node) {
  const Nanoseconds step = (chance(random_, 0.5) ? 1 : -1) * up_to(chance(random_, 0.8) ? 3 : 3600);
  const auto set_by = [this, node](Nanoseconds change) {
    machine(node).clock_ahead += change;
    nodes_[node].clock_set_at = lab_.air.now;
  };
  set_by(step);
  begin(fmt::format("the clock of node {} is set by {:.2f}", node, ros2::seconds_of(step)), up_to(5),
        [set_by, step] { set_by(-step); });
}

// Never together with a fault of the pose, by which a node tells a scan's age.
void Mishaps::switch_off(std::size_t robot, const char* what, bool LabRobot::*is_off) {
  bool& state = lab_.robots[robot].*is_off;
  if (state || nodes_[robot].pose_fault != PoseFault::none) return;
  state = true;
  begin(fmt::format("the {} of node {} is off", what, robot), up_to(5), [&state] { state = false; });
}

void Mishaps::spoil_pose(std::size_t robot) {
  Robot& node = nodes_[robot];
  if (node.pose_fault != PoseFault::none || lab_.robots[robot].is_laser_off || lab_.robots[robot].is_localizer_off)
    return;
  constexpr std::array names{"", "frozen", "stuck", "late", "unstamped"};
  const std::uint32_t kind = 1 + random_.below(4);
  node.pose_fault = static_cast<PoseFault>(kind);
  node.pose_fault_since = lab_.air.now;
  node.pose_delay = node.pose_fault == PoseFault::late ? up_to(2) : 0;
  node.poses = {lab_.robots[robot].last_sample};
  lab_.robots[robot].is_stuck = node.pose_fault == PoseFault::stuck;
  begin(fmt::format("the pose of node {} is {} ({:.2f})", robot, names.at(kind), ros2::seconds_of(node.pose_delay)),
        up_to(8), [this, robot] {
          nodes_[robot].pose_fault = PoseFault::none;
          lab_.robots[robot].is_stuck = false;
        });
}

void Mishaps::tell_pose(std::size_t robot, ros2::StampedPose& sample) {
  Robot& node = nodes_[robot];
  if (node.pose_fault == PoseFault::frozen) {
    sample.position = node.poses.front().position;
    sample.orientation = node.poses.front().orientation;
  }
  if (node.pose_fault == PoseFault::unstamped) sample.stamp = 0;
  sample.position.x() += noise_meters_ * (random_.uniform() - 0.5);
  if (node.pose_fault != PoseFault::late) return;
  node.poses.push_back(sample);
  if (std::ssize(node.poses) - 1 > node.pose_delay / lab_.fleet.period_nanoseconds()) node.poses.pop_front();
  sample = node.poses.front();
}

void Mishaps::strike() {
  const std::size_t node = random_.below(supervisor + 1);
  if (node != supervisor && lab_.robots[node].scans && chance(random_, 0.3))
    return switch_off(node, "laser", &LabRobot::is_laser_off);
  if (node != supervisor && lab_.robots[node].tf && chance(random_, 0.2))
    return switch_off(node, "localizer", &LabRobot::is_localizer_off);
  switch (random_.below(6)) {
    case 0:
      return kill(node, up_to(chance(random_, 0.3) ? 0.3 : 8));
    case 1:
      return suspend(node);
    case 2:
      nodes_[node].is_deaf = true;
      return begin(fmt::format("node {} is deaf", node), up_to(6), [this, node] { nodes_[node].is_deaf = false; });
    case 3:
      return partition();
    case 4:
      return set_clock(node);
    default:
      return spoil_pose(random_.below(supervisor));
  }
}

}  // namespace lento::test
