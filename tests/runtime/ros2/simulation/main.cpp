// lento-fleet-simulation [COUNT [FIRST_SEED]] puts the robots' nodes through random words and mishaps.
#include <iostream>

#include <fmt/format.h>

#include "tests/runtime/ros2/simulation/judge.hpp"
#include "tests/support/seeds.hpp"

namespace lento::test {
namespace {

constexpr double troubled_seconds = 18;
constexpr double goal_x = -1;

/// Robots in a file, which drives to and fro along itself, so that one that stands is in the others' way.
Scenario random_fleet(Random& random) {
  constexpr double gap = 1;
  const std::uint32_t robots = 2 + random.below(4);
  Scenario scenario{.dynamics = Dynamics::continuous,
                    .step = 0.05,
                    .selection = chance(random, 0.7) ? Selection::lag : Selection::probe,
                    .tolerance = 0.05,
                    .max_speed = 0.5};
  if (chance(random, 0.6)) scenario.ros2.supervised = false;
  RobotSettings& common = scenario.ros2.common;
  common.base = chance(random, 0.5) ? Base::holonomic : Base::differential;
  common.max_speed = chance(random, 0.1) ? 0.045 : 0.5;
  scenario.spacing = chance(random, 0.8) ? 0.4 : 0;
  if (scenario.spacing > 0 || chance(random, 0.3))
    scenario.body = {.max_acceleration = 1, .delay = 0.1, .pose_error = 0.005};
  if (chance(random, 0.4)) common.tf_topic = "/{robot}/tf";
  if (scenario.spacing > 0 && chance(random, 0.3)) common.scan_topic = "/{robot}/scan";
  if (!common.scan_topic.empty() && common.max_speed > 0.1) {
    scenario.body.value().sight = 3;
    // Posts, which those at the two ends of the file would drive into.
    for (const double x : {-0.5, gap * robots + 0.5})
      scenario.obstacles.push_back({.at = {x, 0.1}, .radius = 0.05, .mapped = false});
  }
  Phase phase{.input = {0, 0}, .path = {{4, {2, 0}}, {9, {-1, 0.2}}, {14, {1.5, 0}}, {troubled_seconds, {goal_x, 0}}}};
  std::vector<NamedLink> links;
  for (std::uint32_t index = 0; index < robots; ++index) {
    const std::string name = fmt::format("r{}", index);
    const double x = gap * index;
    scenario.offsets[name] = scenario.initial.agents[name] = {x, 0};
    RobotSettings& robot = scenario.ros2.robots[name] = scenario.ros2.common;
    robot.origin = Pose{x, 0, 0, random.uniform() - 0.5};
    robot.accept_unknown_age = chance(random, 0.3);
    if (!robot.scan_topic.empty() && robot.tf_topic.empty()) robot.scan_origin = Pose{.yaw = 6 * random.uniform() - 3};
    if (index == 0 || chance(random, 0.4)) phase.agents.push_back(name);
    for (std::uint32_t other = 0; other < index; ++other) {
      if (other + 1 != index && chance(random, 0.5)) continue;
      links.push_back({fmt::format("r{}", other), name});
      links.push_back({name, fmt::format("r{}", other)});
    }
  }
  scenario.network = make_network(links);
  if (chance(random, 0.4)) scenario.range = 10;
  scenario.leaders = {phase};
  if (chance(random, 0.5)) scenario.send = {0.1 + 0.3 * random.uniform(), 0.02 * random.uniform()};
  return scenario;
}

void run_trial(Lab& lab, Mishaps& mishaps, Random& random) {
  Judge judge(lab, mishaps);
  const auto say = [&](const char* word, bool to_supervisor) {
    judge.note_word(word);
    mishaps.say(word, to_supervisor);
  };
  const auto cycle = [&] {
    lab.cycle();
    if (mishaps.confirms(ros2::Control::stop)) judge.note_confirmation();
    static_cast<void>(mishaps.confirms(ros2::Control::start));
    if (mishaps.has_sent_start()) judge.note_word("start");
    judge.check();
  };
  const double period = ros2::seconds_of(lab.fleet.period_nanoseconds());
  const double words_a_second = 0.8 * random.uniform();
  const double mishaps_a_second = 0.8 * random.uniform();
  for (bool has_just_spoken = false; ros2::seconds_of(lab.air.now) < troubled_seconds; cycle()) {
    constexpr std::array words{"stop", "stop", "resume", "start", "waive", "waive"};
    has_just_spoken = chance(random, has_just_spoken ? 0.3 : period * words_a_second);
    if (has_just_spoken) say(words.at(random.below(words.size())), chance(random, 0.4));
    if (chance(random, period * words_a_second / 4)) {
      judge.note_stop_command();
      mishaps.command(ros2::Control::stop);
    }
    if (chance(random, period * words_a_second / 4)) mishaps.command(ros2::Control::start);
    mishaps.recover();
    if (chance(random, period * mishaps_a_second)) mishaps.strike();
  }

  // A person now repeats start and waive, as the robots ask after a pose has jumped.
  mishaps.recover(true);
  constexpr double patience_seconds = 120;
  constexpr std::int64_t cycles_between_words = 30;
  // Without a body a robot follows its neighbors' positions, so the tolerance holds for each link.
  const Scenario& scenario = lab.fleet.plan.scenario;
  const double within = scenario.tolerance.value() * (scenario.body ? 1 : static_cast<double>(lab.robots.size() - 1));
  while (!lab.is_at(goal_x, 0, within)) {
    const bool is_overdue = ros2::seconds_of(lab.air.now) > patience_seconds;
    if (is_overdue && judge.needs_a_person()) return;
    if (is_overdue) throw std::runtime_error("the formation is not reached");
    if (lab.tick % cycles_between_words == 0) say(lab.tick / cycles_between_words % 2 == 0 ? "start" : "waive", false);
    cycle();
  }
}

void simulate_fleet(std::uint64_t seed, bool tells_story) {
  Random random(seed, Purpose::network);
  Lab lab{ros2::FleetPlan(random_fleet(random))};
  for (LabRobot& robot : lab.robots) {
    if (lab.fleet.plan.scenario.body) robot.base = demo::BaseModel({.latency = 0.1});
  }
  lab.supervise();
  Mishaps mishaps(lab, random);
  try {
    run_trial(lab, mishaps, random);
  } catch (const std::exception&) {
    if (!tells_story) throw;
    std::cout << mishaps.story;
    for (const LabRobot& robot : lab.robots)
      std::cout << fmt::format("at {:.3f}, {:.3f}, facing {:.2f}{}: {}\n", robot.truth.x, robot.truth.y,
                               robot.truth.yaw, robot.scan_fault ? " with half a laser" : "", robot.said);
    throw;
  }
}

}  // namespace
}  // namespace lento::test

int main(int count, char** words) {
  const lento::test::Seeds seeds({words + 1, words + count});
  return seeds.run("lento-fleet-simulation",
                   [&](std::uint64_t seed) { lento::test::simulate_fleet(seed, seeds.count == 1); });
}
