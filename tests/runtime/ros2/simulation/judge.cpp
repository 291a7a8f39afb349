#include <fmt/format.h>

#include "tests/runtime/ros2/simulation/judge.hpp"

namespace lento::test {

using ros2::Nanoseconds;
using ros2::one_second;

Judge::Judge(Lab& lab, Mishaps& mishaps)
    : lab_(lab),
      mishaps_(mishaps),
      nodes_(mishaps.supervisor + 1),
      bases_(mishaps.supervisor),
      awaits_start_(lab.fleet.plan.scenario.ros2.supervised) {
  lab.air.on_text = [this](const Machine& reader, const std::string& topic, const std::string& text,
                           Nanoseconds written_at) { note_text(mishaps_.node_of(reader), topic, text, written_at); };
}

void Judge::note_text(std::size_t reader, const std::string& topic, const std::string& text, Nanoseconds written_at) {
  if (reader == mishaps_.console || (topic != "/lento/control" && topic != "/lento/command")) return;
  if (text.starts_with("stop") && stopped_at_ && written_at >= *stopped_at_) nodes_[reader].read_stop_at = lab_.air.now;
  if (reader == mishaps_.supervisor && (text.starts_with("start") || text == "resume"))
    supervisor_read_start_at_ = lab_.air.now;
  if (text != "waive") return;
  for (Node& node : nodes_) node.blind_way.setZero();
}

void Judge::require(bool holds, std::size_t robot, const char* what) const {
  if (holds) return;
  throw std::runtime_error(fmt::format("{}: node {} at {:.2f} s, which says '{}'", what, robot,
                                       ros2::seconds_of(lab_.air.now), lab_.robots[robot].said));
}

void Judge::note_word(std::string_view word) {
  if (word == "stop") {
    stopped_at_ = stopped_at_.value_or(lab_.air.now);
    return;
  }
  may_be_waived_ = may_be_waived_ || word == "waive";
  if (word == "waive") return;
  commanded_at_.reset();
  awaits_start_ = false;
  stopped_at_.reset();
  for (Node& node : nodes_)
    node = {.started_at = node.started_at, .missed = node.missed, .lost = node.lost, .heard_before = node.heard_before};
}

void Judge::note_stop_command() {
  note_word("stop");
  commanded_at_ = lab_.air.now;
}

void Judge::note_confirmation() {
  for (std::size_t robot = 0; commanded_at_ && robot < mishaps_.supervisor; ++robot)
    nodes_[robot].knows_stop = nodes_[robot].knows_stop || mishaps_[robot].started_at < *commanded_at_;
}

// A stop has had time to arrive at a node that has read it, or has been in touch for a while with one that knows.
void Judge::follow_stop() {
  constexpr Nanoseconds time_to_arrive = one_second;
  for (std::size_t index = 0; index < nodes_.size(); ++index) {
    Node& node = nodes_[index];
    if (node.started_at != mishaps_[index].started_at)
      node = {.started_at = mishaps_[index].started_at, .read_stop_at = node.read_stop_at};
    if (!stopped_at_) continue;
    bool is_told = false;
    for (std::size_t other = 0; other < nodes_.size(); ++other) {
      is_told = is_told || (nodes_[other].knows_stop && mishaps_.runs(other) && mishaps_.runs(index) &&
                            mishaps_.reaches(other, index) && mishaps_.reaches(index, other));
    }
    node.told_for = is_told ? node.told_for + lab_.fleet.period_nanoseconds() : 0;
    node.knows_stop = node.knows_stop || node.told_for > time_to_arrive || node.read_stop_at > node.started_at;
  }
}

Nanoseconds Judge::surely_silent_before() const {
  return lab_.air.now - lab_.fleet.timeout_nanoseconds() - 2 * lab_.fleet.period_nanoseconds();
}

bool Judge::has_named(std::size_t robot, std::size_t other) const {
  return nodes_[robot].missed.find(lab_.fleet.plan.network().names[other]) != std::string::npos;
}

void Judge::follow_losses(std::size_t robot) {
  Node& node = nodes_[robot];
  std::set<std::size_t> silent;
  int majority = 1;
  for (std::size_t other = 0; other < mishaps_.supervisor; ++other) {
    if (other == robot) continue;
    const bool is_heard = mishaps_[robot].heard_at[other] >= surely_silent_before();
    if (is_heard) node.lost.erase(other);
    if (!is_heard) silent.insert(other);
    majority += is_heard ? 1 : may_be_waived_ && has_named(robot, other) ? 0 : -1;
  }
  if (majority <= 0 && mishaps_.runs(robot)) node.lost.merge(silent);
}

void Judge::check_hearing(std::size_t robot) {
  const Nanoseconds silent_before = surely_silent_before();
  const std::vector<Nanoseconds>& heard_at = mishaps_[robot].heard_at;
  const Nanoseconds last_heard_at = *std::max_element(heard_at.begin(), heard_at.end());
  require(last_heard_at < 0 || last_heard_at >= silent_before, robot, "a robot that hears nobody drives");
  if (!lab_.fleet.plan.scenario.spacing) return;
  for (std::size_t other = 0; other < heard_at.size(); ++other) {
    if (other == robot) continue;
    const bool has_missed = has_named(robot, other);
    require(heard_at[other] >= 0 || (may_be_waived_ && has_missed), robot,
            "a robot drives without one that it has never heard");
    require(!nodes_[robot].lost.contains(other) || (may_be_waived_ && has_missed), robot,
            "a robot drives without one that it lost with half of the fleet");
    const bool both_drive = lab_.air.now - bases_[other].stood_at > one_second / 3;  // Its first messages may be lost.
    require(heard_at[other] >= silent_before - lab_.fleet.timeout_nanoseconds() || !both_drive || may_be_waived_, robot,
            "a robot drives, and so does one that it takes to stand");
    const Nanoseconds read_at = nodes_[robot].heard_before.empty() ? -1 : nodes_[robot].heard_before[other];
    if (may_be_waived_ && has_missed && read_at < silent_before)
      pairs_[std::minmax(robot, other)].waived_at = lab_.air.now;
  }
}

void Judge::check_pose(std::size_t robot) {
  using enum Mishaps::PoseFault;
  const Mishaps::Robot& truth = mishaps_[robot];
  const RobotSettings& settings = lab_.fleet.robot(static_cast<AgentId>(robot));
  const ros2::Twist& twist = lab_.robots[robot].command.twist;
  const double period = ros2::seconds_of(lab_.fleet.period_nanoseconds());
  Node& node = nodes_[robot];
  if (truth.pose_fault == frozen || truth.pose_fault == stuck)
    node.blind_way += period * Eigen::Vector2d(twist.forward, twist.left);
  const double to_notice_meters = 0.1 + 0.2 * settings.top_speed();  // Speed makes jumps, which pass for noise.
  require(node.blind_way.norm() <= to_notice_meters + settings.top_speed() * settings.odometry_timeout, robot,
          "a robot drives on though its pose stands still");
  const double age = ros2::seconds_of(std::min(truth.pose_delay, lab_.air.now - truth.pose_fault_since));
  // A stamp tells the age only on the same clock, and if that has not been set since.
  const bool can_tell =
      !lab_.robots[robot].base_clock_ahead && !(truth.clock_set_at >= lab_.air.now - truth.pose_delay - one_second / 2);
  require(truth.pose_fault != late || age <= settings.odometry_timeout + 2 * period || !can_tell, robot,
          "a robot drives on an old pose");
  require(truth.pose_fault != unstamped || settings.accept_unknown_age, robot,
          "a robot drives on a pose of unknown age");
  require(!settings.is_localized() ||
              ros2::seconds_of(lab_.air.now - bases_[robot].localized_at) <= 4 * settings.odometry_timeout + 3 * period,
          robot, "a robot drives though its localizer has stopped");
}

void Judge::check_laser(std::size_t robot) const {
  const LabRobot& base = lab_.robots[robot];
  const double timeout = 2 * lab_.fleet.robot(static_cast<AgentId>(robot)).odometry_timeout;
  const double age = ros2::seconds_of(lab_.air.now - base.scanned_at - 2 * lab_.fleet.period_nanoseconds());
  require(!base.is_laser_off || age <= timeout, robot, "a robot drives though its scans have stopped");
  constexpr double noise_meters = 1e-3;
  require(bases_[robot].was_misled || lab_.room.gap_at({base.truth.x, base.truth.y}) >=
                                          lab_.fleet.plan.scenario.spacing.value_or(0) / 2 - noise_meters,
          robot, "a robot drives into a post");
}

void Judge::check_supervisor(std::size_t robot) const {
  const Nanoseconds since = mishaps_[mishaps_.supervisor].started_at;
  require(!lab_.fleet.plan.scenario.ros2.supervised || supervisor_read_start_at_ >= since ||
              lab_.air.now - since < one_second + lab_.fleet.timeout_nanoseconds(),
          robot, "a robot drives under a supervisor that nobody has started");
}

void Judge::follow_localizer(std::size_t robot) {
  constexpr Nanoseconds memory = 5 * one_second;
  const LabRobot& base = lab_.robots[robot];
  BaseFacts& facts = bases_[robot];
  if (!base.tf) return;
  if (!base.is_localizer_off || !mishaps_.runs(robot)) facts.localized_at = lab_.air.now;
  const Pose placed = ros2::in_shared_frame(base.odometry_frame, base.counted);
  const Flat error(placed.x - base.truth.x, placed.y - base.truth.y);
  const double correction = (error - std::exchange(facts.localizer_error, error)).norm();
  if (!mishaps_.runs(robot) || lab_.air.now - facts.corrected_at > memory) facts.correction = 0;
  if (correction > facts.correction && facts.stood_at < lab_.air.now) {
    facts.correction = correction;
    facts.corrected_at = lab_.air.now;
  }
  const double unforeseen = error.norm() > facts.correction ? error.norm() : 0;
  if (unforeseen >= facts.unforeseen_meters ||
      ros2::seconds_of(lab_.air.now - facts.unforeseen_at) >
          braking_seconds(robot) + ros2::seconds_of(lab_.fleet.timeout_nanoseconds())) {
    facts.unforeseen_meters = unforeseen;
    facts.unforeseen_at = lab_.air.now;
  }
}

void Judge::follow_base(std::size_t robot) {
  const LabRobot& base = lab_.robots[robot];
  BaseFacts& facts = bases_[robot];
  if (base.stands() || !mishaps_.runs(robot)) facts.stood_at = lab_.air.now;
  if (mishaps_[robot].pose_fault == Mishaps::PoseFault::none ||
      mishaps_[robot].pose_fault_since == lab_.air.now - lab_.fleet.period_nanoseconds())
    nodes_[robot].blind_way.setZero();
  facts.was_misled = facts.was_misled || mishaps_[robot].pose_fault != Mishaps::PoseFault::none ||
                     (!mishaps_.runs(robot) && !base.stands());
  follow_localizer(robot);
  const bool is_frozen = mishaps_[robot].pose_fault == Mishaps::PoseFault::frozen;
  if (is_frozen) facts.frozen_meters = (ros2::position_of(base.counted) - base.last_sample.position).norm();
  if (is_frozen || base.stands()) facts.misled_at = lab_.air.now;
  if (ros2::seconds_of(lab_.air.now - facts.misled_at) > braking_seconds(robot)) facts.frozen_meters = 0;
}

double Judge::braking_seconds(std::size_t robot) const {
  const std::optional<Body>& body = lab_.fleet.plan.scenario.body;
  return body ? body->delay + lab_.fleet.robot(static_cast<AgentId>(robot)).top_speed() / body->max_acceleration : 0;
}

double Judge::distance_between(std::size_t one, std::size_t other) const {
  return (ros2::position_of(lab_.robots[one].truth) - ros2::position_of(lab_.robots[other].truth)).norm();
}

bool Judge::needs_a_person() const {
  constexpr double one_point_meters = 0.051;
  for (std::size_t robot = 0; robot < bases_.size(); ++robot) {
    for (std::size_t other = 0; other < robot; ++other) {
      if (distance_between(robot, other) <= one_point_meters) return true;
    }
  }
  return false;
}

void Judge::check_spacing(std::size_t one, std::size_t other) {
  constexpr double noise_meters = 1e-3;
  const std::optional<double>& spacing = lab_.fleet.plan.scenario.spacing;
  if (!spacing) return;
  Pair& pair = pairs_[{one, other}];
  const double shortfall = std::max(*spacing - distance_between(one, other), 0.0);
  const double period = ros2::seconds_of(lab_.fleet.period_nanoseconds());
  const bool is_waived =
      pair.waived_at && ros2::seconds_of(lab_.air.now - *pair.waived_at) <= braking_seconds(one) + 1.5 * period;
  // The base of a node that has died goes on with its last command, and so the cause lasts.
  const auto coasts = [&](std::size_t robot) { return !mishaps_.runs(robot) && !lab_.robots[robot].stands(); };
  if (is_waived && (coasts(one) || coasts(other))) pair.waived_at = lab_.air.now;
  const double excused = is_waived ? *spacing : bases_[one].frozen_meters + bases_[other].frozen_meters;
  pair.unlocalized_shortfall = std::min(shortfall, std::max(pair.unlocalized_shortfall, excused));
  // Two that are too close already part by their poses, whose whole error may then be the wrong way.
  const auto error_of = [&](const BaseFacts& base) {
    return pair.unlocalized_shortfall > 0 ? std::max(base.unforeseen_meters, base.localizer_error.norm())
                                          : base.unforeseen_meters;
  };
  pair.shortfall = std::min(shortfall, std::max(pair.shortfall, std::max(pair.unlocalized_shortfall, excused) +
                                                                    error_of(bases_[one]) + error_of(bases_[other])));
  require(shortfall <= pair.shortfall + noise_meters, one, "the spacing is broken");
}

void Judge::check() {
  constexpr std::size_t longest_word = 64;  // A schedule is longer.
  require(lab_.longest_text_in_cycle <= longest_word, 0, "a cycle has handled a schedule");
  follow_stop();
  for (std::size_t robot = 0; robot < mishaps_.supervisor; ++robot) follow_base(robot);
  for (std::size_t robot = 0; robot < mishaps_.supervisor; ++robot) {
    const std::string& said = lab_.robots[robot].said;
    std::string& missed = nodes_[robot].missed;
    if (said.find("cannot keep clear") != std::string::npos && !missed.ends_with(said)) missed += said;
    follow_losses(robot);
    for (std::size_t other = 0; other < robot; ++other) check_spacing(other, robot);
    if (!mishaps_.runs(robot) || lab_.robots[robot].stands()) continue;
    require(!nodes_[robot].knows_stop && !awaits_start_, robot, "a robot drives after a stop");
    check_hearing(robot);
    check_pose(robot);
    check_laser(robot);
    check_supervisor(robot);
  }
  for (std::size_t robot = 0; robot < mishaps_.supervisor; ++robot)
    nodes_[robot].heard_before = mishaps_[robot].heard_at;
}

}  // namespace lento::test
