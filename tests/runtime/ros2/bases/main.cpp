// lento-bases [SEEDS [BASE [TASK]]] puts the robots' nodes on seven kinds of base, through a lab's first tasks.
#include <array>
#include <iostream>
#include <numbers>

#include <fmt/format.h>

#include "runtime/analysis/calibrate/calibrate.hpp"
#include "runtime/base/random.hpp"
#include "tests/runtime/ros2/lab.hpp"
#include "tests/support/step_recordings.hpp"

namespace lento::test {
namespace {

/// Assumed figures, in the range of such robots.
struct Kind {
  const char* name;
  const char* drive;
  double speed;
  double turn_rate;
  demo::BaseTraits traits;
  Body body = calibrated();

  [[nodiscard]] Body calibrated() const {
    return calibrate(record_steps(traits, speed, drive == std::string_view("differential") ? turn_rate : 0)).body;
  }
};

const std::array kinds{Kind{"TurtleBot3", "differential", 0.22, 2.8, {1, 3.2, 0.05, 0.1, 1.0 / 30, 0.03, 0.01}},
                       Kind{"TurtleBot4", "differential", 0.3, 1.9, {0.9, 3, 0.1, 0.2, 0.05, 0.05, 0.02}},
                       Kind{"Jackal", "differential", 1, 1.5, {1.5, 3, 0.1, 0.2, 0.1, 0.05, 0.02}},
                       Kind{"Crazyflie", "holonomic", 1, 1, {2.5, 3, 0.05, 0.3, 0.01, 0.02, 0.01}},
                       Kind{"PX4", "holonomic", 1, 1, {2, 3, 0.2, 0.5, 0.1, 0.1, 0.03}},
                       Kind{"Create3", "differential", 0.3, 1.9, {0.9, 3, 0.1, 0.2, 0.05, 0.05, 0.01, 0, 0, false}},
                       Kind{"Autopilot", "holonomic", 1, 1, {3, 3, 0.05, 1 / 1.8, 0.05, 0.02, 0.005, 0.4, 0.13}}};

constexpr double spacing = 0.4;

struct Outcome {
  bool is_met = false;
  double figure = 0;
  double turning = 0;  ///< Degrees a minute.
};

class Trial : public Lab {
 public:
  Trial(const Kind& kind, std::uint64_t seed, std::vector<std::string> settings)
      : Lab(with(kind, seed, std::move(settings))) {
    Random random(seed, Purpose::initial_state);
    for (Eigen::Index agent = 0; LabRobot & robot : robots) {
      robot.base = demo::BaseModel(kind.traits, static_cast<unsigned>(random.bits()));
      robot.truth = {fleet.plan.initial(0, agent), fleet.plan.initial(1, agent), 0, 7 * random.uniform()};
      ++agent;
    }
    supervise();
  }

  [[nodiscard]] double error_from(double x, double y) const {
    double error = 0;
    for (Eigen::Index agent = 0; const LabRobot& robot : robots) {
      const double* offset = fleet.plan.offsets.col(agent++).data();
      error = std::max(error, std::hypot(robot.truth.x - x - offset[0], robot.truth.y - y - offset[1]));
    }
    return error;
  }

  /// The most that any robot drives and turns, while `each_cycle` is called for that long.
  Outcome watch(
      double seconds, const std::function<void()>& each_cycle = [] {}) {
    std::vector<Outcome> totals(robots.size());
    std::vector<Pose> before(robots.size());
    for (const ros2::Nanoseconds start = air.now; ros2::seconds_of(air.now - start) < seconds; each_cycle()) {
      for (std::size_t index = 0; index < robots.size(); ++index) before[index] = robots[index].truth;
      cycle();
      for (std::size_t index = 0; index < robots.size(); ++index) {
        totals[index].figure += (ros2::position_of(robots[index].truth) - ros2::position_of(before[index])).norm();
        totals[index].turning +=
            std::abs(robots[index].truth.yaw - before[index].yaw) * 180 / std::numbers::pi * 60 / seconds;
      }
    }
    return {true, std::ranges::max(totals, {}, &Outcome::figure).figure,
            std::ranges::max(totals, {}, &Outcome::turning).turning};
  }

 private:
  static std::vector<std::string> with(const Kind& kind, std::uint64_t seed, std::vector<std::string> settings) {
    settings.insert(
        settings.begin(),
        {"step=0.05", "max_speed=0.5", "offsets={}", "start={}", "formation={}", "dynamics=discrete",
         fmt::format("body={{max_acceleration: {}, delay: {}, pose_error: {}}}", kind.body.max_acceleration,
                     kind.body.delay, kind.body.pose_error),
         fmt::format("seed={}", seed), "leaders=[{agents: 1, input: [0, 0]}]",
         fmt::format("ros2={{base: {}, max_speed: {}, max_turn_rate: {}, reverse: {}, pose_topic: '/poses/{{robot}}'}}",
                     kind.drive, kind.speed, kind.turn_rate, kind.traits.reverses),
         "ros2.supervised=false"});
    return settings;
  }
};

Outcome form(Trial& trial) {
  const double near_enough = std::max(0.05, trial.fleet.plan.scenario.body.value().pose_error);
  const bool is_met = trial.run(150, [&] { return trial.error_from(0, 0) <= near_enough; });
  return {is_met, ros2::seconds_of(trial.air.now)};
}

/// The figure is how far any robot goes, for a step of 0.3 m.
Outcome follow_step(Trial& trial) {
  double farthest = 0;
  trial.watch(25, [&] {
    for (const LabRobot& robot : trial.robots) farthest = std::max(farthest, robot.truth.y);
  });
  const double slack = std::max(0.05, trial.fleet.plan.scenario.body.value().pose_error);
  return {farthest <= 0.3 + slack && trial.error_from(0, 0.3) <= slack, farthest};
}

/// The figure is the greatest error, and the turning is that on the straight.
Outcome travel(Trial& trial) {
  double worst = 0;
  const auto note_error = [&] {
    const double way = 0.2 * (ros2::seconds_of(trial.air.now) - 11);  // Time 0 is when the robots first speak.
    worst = std::max(worst, trial.error_from(std::clamp(way, 0.0, 6.0), std::clamp(way - 6, 0.0, 6.0)));
  };
  trial.watch(25, note_error);
  const double turning = trial.watch(15, note_error).turning;
  trial.watch(35, note_error);
  constexpr double most_turning = 180;  // Three degrees a second.
  // A base that cannot reverse may have a quarter turn more to make, while the input goes on.
  const RobotSettings& base = trial.fleet.robot(0);
  const double most_error = 0.3 + (base.reverse ? 0 : 0.2 * std::numbers::pi / 2 / base.max_turn_rate);
  return {worst <= most_error && turning <= most_turning, worst, turning};
}

Outcome rest(Trial& trial) {
  trial.run(10);
  const Outcome moved = trial.watch(60);
  return {moved.figure < 0.02 && moved.turning < 10, moved.figure, moved.turning};
}

/// Walls from below and above at x = 7 leave 1.2 m. A wall counts as a robot twice as far off.
Outcome pass_door(Trial& trial) {
  const double near_enough = std::max(0.05, trial.fleet.plan.scenario.body.value().pose_error);
  double least = HUGE_VAL;
  const bool has_arrived = trial.run(200, [&] {
    for (const LabRobot& robot : trial.robots) {
      const auto [x, y, z, yaw] = robot.truth;
      least = std::min({least, std::hypot(x - 7, std::max(0.6 - std::abs(y - 1.5), 0.0)), x + 1, 17 - x, y + 2, 5 - y});
    }
    return trial.error_from(12, 0) <= near_enough;
  });
  trial.closest = std::min(trial.closest, 2 * least);
  return {has_arrived, ros2::seconds_of(trial.air.now)};
}

struct Task {
  const char* name;
  Outcome (*run)(Trial&);
  double least_met;  ///< The share of the seeds.
  std::vector<std::string> settings;
};

std::vector<Task> tasks() {
  const auto swap = [](const char* name, int robots) {
    return Task{name,
                form,
                0.9,
                {fmt::format("network={{generate: {{kind: ring, agents: {}, degree: 2}}}}", robots),
                 "start={shape: circle, gap: 1.2, turn: 180}", "formation={shape: circle, gap: 1.2}"}};
  };
  std::string chain;
  for (int robot = 1; robot < 20; ++robot) chain += fmt::format("{}[{}, {}]", robot > 1 ? ", " : "", robot, robot + 1);
  const std::string grid = "network={agents: 25, range: 2.5}";
  return {
      {"head-on",
       form,
       0.9,
       {"network={links: [[1, 2], [2, 1]]}", "max_speed=1", "initial={1: [-6, 0], 2: [0, 0]}", "offsets={2: [-6, 0]}"}},
      swap("swap-7", 7),
      swap("swap-24", 24),
      {"shuffled-25", form, 0.9, {grid, "start={shuffle: true, jitter: 0.2}"}},
      {"convoy-20",
       follow_step,
       1,
       {"network={links: [" + chain + "]}", "start={shape: line}", "formation={shape: line}",
        "leaders.0.path=[{at: 5, input: [0, 0]}, {at: 5, input: [0, 0.3]}]"}},
      {"travel-25",
       travel,
       1,
       {grid, "leaders.0.path=[{at: 10, input: [0, 0]}, {at: 40, input: [6, 0]}, {at: 70, input: [6, 6]}]"}},
      {"door-16",
       pass_door,
       0.9,
       {"network={agents: 16, range: 4}", "arena={min: [-1, -2], max: [17, 5]}",
        "obstacles=[{wall: [[7, -2], [7, 0.9]]}, {wall: [[7, 2.1], [7, 5]]}]",
        "leaders.0.path=[{at: 2, input: [0, 0]}, {at: 62, input: [12, 0]}]"}},
      {"rest-2", rest, 1, {"network={links: [[1, 2]]}"}}};
}

bool run_task(const Kind& kind, const Task& task, std::uint64_t seeds) {
  std::vector<Outcome> outcomes;
  double closest = HUGE_VAL;
  int slowed = 0;
  for (std::uint64_t seed = 1; seed <= seeds; ++seed) {
    Trial trial(kind, seed, task.settings);
    outcomes.push_back(task.run(trial));
    closest = std::min(closest, trial.closest);
    for (const LabRobot& robot : trial.robots) slowed += robot.warned.find("does worse") != std::string::npos ? 1 : 0;
  }
  std::ranges::sort(outcomes, {}, &Outcome::figure);
  const auto met = std::ranges::count(outcomes, true, &Outcome::is_met);
  const bool holds = closest >= spacing && static_cast<double>(met) >= task.least_met * static_cast<double>(seeds);
  std::cout << fmt::format("| {} | {} | {} of {} | {:.3g} | {:.3g} | {:.0f} | {:.3f} | {} |{}", kind.name, task.name,
                           met, seeds, outcomes[seeds / 2].figure, outcomes.back().figure,
                           std::ranges::max(outcomes, {}, &Outcome::turning).turning, closest, slowed,
                           holds ? "" : " MISSED")
            << std::endl;
  return holds;
}

}  // namespace
}  // namespace lento::test

int main(int count, char** words) {
  const std::uint64_t seeds = std::max<std::uint64_t>(count > 1 ? std::strtoull(words[1], nullptr, 10) : 10, 1);
  const auto is_chosen = [&](int word, std::string_view name) {
    return count <= word || name.starts_with(words[word]);
  };
  std::cout << "| base | task | met | median | worst | degrees a minute | closest | robots slowed |\n";
  bool all_hold = true;
  for (const lento::test::Kind& kind : lento::test::kinds) {
    for (const lento::test::Task& task : lento::test::tasks()) {
      if (is_chosen(2, kind.name) && is_chosen(3, task.name)) all_hold = run_task(kind, task, seeds) && all_hold;
    }
  }
  return all_hold ? 0 : 1;
}
