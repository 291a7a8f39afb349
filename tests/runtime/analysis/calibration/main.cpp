// lento-calibration COUNT [SEED]: draws that many drones and wheeled bases, calibrates each, and sends a fleet of it
// through a door, a corridor, pillars and a swap. Nothing may come nearer than the spacing promises.
#include <iostream>
#include <numbers>

#include <Eigen/Geometry>
#include <fmt/format.h>

#include "runtime/analysis/calibrate/calibrate.hpp"
#include "tests/support/step_recordings.hpp"
#include <lento/agents/controller.hpp>

namespace lento::test {
namespace {

using Spot = Eigen::Vector2d;

constexpr double spacing = 0.4;
constexpr double turn_rate = 2;

class Dice {
 public:
  explicit Dice(unsigned seed) : engine_(seed) {}
  double between(double least, double most) { return std::uniform_real_distribution(least, most)(engine_); }
  /// As often below the geometric mean as above it.
  double spread(double least, double most) { return std::exp(between(std::log(least), std::log(most))); }
  bool toss() { return between(0, 1) < 0.5; }

 private:
  std::mt19937_64 engine_;
};

struct Robot {
  demo::BaseTraits traits;
  ControllerOptions options;
  bool turns_last = false;  ///< As in many simulators, a step's way goes along the heading that it began with.

  [[nodiscard]] bool has_wheels() const { return options.base == Base::differential; }
  [[nodiscard]] double period() const { return std::chrono::duration<double>(options.period).count(); }
};

Robot draw_robot(Dice& dice, bool has_wheels) {
  Robot robot{{.latency = dice.between(0, 0.2), .noise = dice.toss() ? 0 : dice.spread(0.0005, 0.01)},
              {.period = std::chrono::milliseconds(dice.toss() ? 50 : 100),
               .range = 9,
               .max_speed = dice.spread(0.25, 1),
               .spacing = spacing}};
  demo::BaseTraits& traits = robot.traits;
  if (has_wheels) {
    traits.acceleration = dice.spread(0.4, 4);
    traits.turn_acceleration = dice.spread(1.5, 10);
    traits.lag = dice.spread(0.01, 0.4);
    robot.turns_last = dice.toss();
    if (robot.turns_last) traits.lag = traits.latency = 0;
    traits.reverses = robot.options.reverse = dice.toss();
    robot.options.base = Base::differential;
    robot.options.max_turn_rate = turn_rate;
    return robot;
  }
  const double proportional = dice.spread(1.2, 5);
  traits.lag = 1 / proportional;
  traits.integral = dice.between(0, 0.2) * proportional * proportional;
  traits.tilt_lag = dice.between(0.03, 0.2);
  if (dice.toss()) traits.acceleration = dice.spread(1.5, 5);
  if (dice.toss()) robot.options.base = Base::holonomic;
  return robot;
}

struct Task {
  const char* name;
  std::vector<Spot> starts;
  std::vector<Spot> places;
  std::vector<Obstacle> walls;
};

std::vector<Task> draw_tasks(Dice& dice, const Body& body) {
  const double pitch = 2 * spacing + 4 * body.pose_error;
  const double half_width = dice.between(0.45, 0.7) + 4 * body.pose_error;
  const auto wall = [](double x, double y, double to_x, double to_y, double radius = 0) {
    return Obstacle{{x, y}, {to_x, to_y}, radius};
  };
  Task door{"door", {}, {}, {wall(3, -20, 3, -half_width), wall(3, half_width, 3, 20)}};
  Task swap{"swap", {}, {}, {}};
  for (const double x : {-pitch, 0.0, pitch}) {
    for (const double y : {-pitch, 0.0, pitch}) {
      door.starts.emplace_back(x, y);
      door.places.emplace_back(x + 7, y);
      const double angle = 2 * std::numbers::pi * static_cast<double>(swap.starts.size()) / 9;
      swap.starts.emplace_back(2.5 * pitch * Spot(std::cos(angle), std::sin(angle)));
      swap.places.emplace_back(-swap.starts.back());
    }
  }
  Task corridor{"corridor", door.starts, door.places, door.walls};
  for (const double y : {-half_width, half_width}) corridor.walls.push_back(wall(3, y, 5, y));
  Task pillars{"pillars", door.starts, door.places, {}};
  for (const double x : {2.5, 4.5}) {
    const double y = dice.between(-1, 1);
    pillars.walls.push_back(wall(x, y, x, y, 0.25));
  }
  return {door, corridor, pillars, swap};
}

double distance_to(const Obstacle& wall, const Spot& spot) {
  const Spot from = wall.from.head<2>();
  const Spot along = wall.to.head<2>() - from;
  const double part = along.isZero() ? 0 : std::clamp((spot - from).dot(along) / along.squaredNorm(), 0.0, 1.0);
  return (from + part * along - spot).norm() - wall.radius;
}

struct Member {
  Controller controller;
  demo::BaseModel base;
  Spot at;
  double yaw;
  Packet packet{};

  /// Returns whether its base is said to do worse than its body.
  bool step(std::chrono::nanoseconds now, const Robot& robot) {
    const demo::BasePose seen = base.read({at.x(), at.y(), 0, yaw}).value_or(demo::BaseModel::Reading{}).pose;
    const Command& command = controller.step(now, Spot(seen.x, seen.y), seen.yaw);
    packet = command.packet;
    const demo::BasePose moved =
        base.drive(robot.has_wheels() ? demo::BaseVelocity{.forward = command.speed, .turn = command.turn_rate}
                                      : demo::BaseVelocity{command.velocity[0], command.velocity[1]},
                   robot.period());
    at += Eigen::Rotation2Dd(robot.turns_last ? yaw - moved.yaw : yaw) * Spot(moved.x, moved.y);
    yaw += moved.yaw;
    return command.warning && command.warning->kind == Warning::Kind::base;
  }
};

struct Outcome {
  double to_robot = INFINITY;
  double to_wall = INFINITY;
  double seconds = 0;
  bool has_arrived = false;
  bool was_slowed = false;
};

Outcome travel(const Robot& robot, const Task& task, Dice& dice) {
  constexpr double most_seconds = 240;
  constexpr double resting_seconds = 5;
  const double near_enough = 0.05 + robot.options.body.value_or(Body{}).pose_error;
  std::vector<Member> fleet;
  for (ControllerOptions options = robot.options; options.id < task.starts.size(); ++options.id) {
    options.state = task.starts[options.id];
    options.offset = task.places[options.id];
    options.obstacles = task.walls;
    fleet.push_back({Controller(options), demo::BaseModel(robot.traits, static_cast<unsigned>(dice.between(0, 1e9))),
                     task.starts[options.id], robot.has_wheels() ? dice.between(-3, 3) : 0});
  }
  fleet[0].controller.assign({.epoch = 1, .gain = 1, .input = Spot::Zero()});
  Outcome outcome;
  for (int cycle = 0; !outcome.has_arrived && outcome.seconds < most_seconds; ++cycle) {
    for (Member& member : fleet) outcome.was_slowed |= member.step(cycle * robot.options.period, robot);
    for (std::size_t index = 0; index < fleet.size(); ++index) {
      Member& member = fleet[index];
      for (const Member& other : fleet) {
        if (&other == &member) continue;
        member.controller.receive(other.packet.bytes());
        outcome.to_robot = std::min(outcome.to_robot, (other.at - member.at).norm());
      }
      for (const Obstacle& wall : task.walls) outcome.to_wall = std::min(outcome.to_wall, distance_to(wall, member.at));
      if ((member.at - task.places[index]).norm() > near_enough) outcome.seconds = cycle * robot.period();
    }
    outcome.has_arrived = cycle * robot.period() > outcome.seconds + resting_seconds;
  }
  return outcome;
}

struct Tally {
  int trips = 0;
  int too_near = 0;
  int late = 0;
  int slowed = 0;
  int refused = 0;
  Outcome all;

  void add(const Outcome& outcome) {
    ++trips;
    late += outcome.has_arrived ? 0 : 1;
    slowed += outcome.was_slowed ? 1 : 0;
    all = {std::min(all.to_robot, outcome.to_robot), std::min(all.to_wall, outcome.to_wall),
           all.seconds + outcome.seconds};
  }
};

void judge(unsigned seed, bool has_wheels, Tally& tally) {
  Dice dice(2 * seed + (has_wheels ? 1 : 0));
  Robot robot = draw_robot(dice, has_wheels);
  const demo::BaseTraits& traits = robot.traits;
  const std::string base = fmt::format(
      "seed {}, {} at {:.2f} m/s every {} s (lag {:.2f}, integral {:.2f}, tilt lag {:.2f}, latency {:.2f}, {:.2f} "
      "m/s², {:.1f} rad/s², noise {:.4f})",
      seed, has_wheels ? "wheels" : "drone", robot.options.max_speed, robot.period(), traits.lag, traits.integral,
      traits.tilt_lag, traits.latency, traits.acceleration, traits.turn_acceleration, traits.noise);
  Body body;
  try {
    body =
        calibrate(record_steps(traits, robot.options.max_speed, has_wheels ? turn_rate : 0, seed, robot.period())).body;
  } catch (const InputError& refusal) {
    ++tally.refused;
    std::cout << base << ": " << refusal.what() << '\n';
    return;
  }
  robot.options.body = body;
  for (const Task& task : draw_tasks(dice, body)) {
    const Outcome outcome = travel(robot, task, dice);
    tally.add(outcome);
    const bool is_too_near = outcome.to_robot < spacing || outcome.to_wall < spacing / 2;
    tally.too_near += is_too_near ? 1 : 0;
    if (!is_too_near && outcome.has_arrived && !outcome.was_slowed) continue;
    std::cout << fmt::format("{}, body {} {} {}, {}: {:.4f} m to a robot, {:.4f} m to a wall{}{}{}\n", base,
                             body.max_acceleration, body.delay, body.pose_error, task.name, outcome.to_robot,
                             outcome.to_wall, is_too_near ? ", too near" : "", outcome.has_arrived ? "" : ", late",
                             outcome.was_slowed ? ", slowed" : "");
  }
}

}  // namespace
}  // namespace lento::test

int main(int count, char** arguments) try {
  const auto seeds = static_cast<unsigned>(count > 1 ? std::stoul(arguments[1]) : 10);
  const auto first = static_cast<unsigned>(count > 2 ? std::stoul(arguments[2]) : 1);
  int failures = 0;
  for (const bool has_wheels : {false, true}) {
    lento::test::Tally tally;
    for (unsigned seed = first; seed < first + seeds; ++seed) lento::test::judge(seed, has_wheels, tally);
    std::cout << fmt::format(
        "{}: {} trips of {:.1f} s on average, {} too near, {} late, {} slowed, {} bases refused; nearest {:.4f} m to a "
        "robot and {:.4f} m to a wall\n",
        has_wheels ? "wheels" : "drones", tally.trips, tally.all.seconds / tally.trips, tally.too_near, tally.late,
        tally.slowed, tally.refused, tally.all.to_robot, tally.all.to_wall);
    failures += tally.too_near + tally.late + tally.slowed + tally.refused;
  }
  return failures == 0 ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
