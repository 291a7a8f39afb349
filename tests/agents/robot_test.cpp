// Controllers that drive bases.
#include <numbers>

#include <doctest/doctest.h>

#include "tests/agents/robot.hpp"

namespace lento::test {
namespace {

using namespace std::chrono_literals;

/// Robot 0 leads to the origin. Each is stepped at its own interval. Returns how close they come.
double drive_all(
    std::vector<Robot>& robots, std::chrono::seconds duration,
    std::vector<std::chrono::milliseconds> intervals = {50ms, 50ms}, const std::function<void()>& each_time = [] {}) {
  robots[0].controller.assign({1, 1, Eigen::Vector2d(0, 0)});
  double closest = HUGE_VAL;
  for (auto now = 0ms; now < duration; now += 10ms) {
    for (std::size_t index = 0; index < robots.size(); ++index) {
      if (now % intervals[index] != 0ms) continue;
      robots[index].drive(now, std::chrono::duration<double>(intervals[index]).count());
      for (Robot& other : robots) other.controller.receive(robots[index].command.packet.bytes());
    }
    closest = std::min(closest, (robots[0].position - robots[1].position).norm());
    each_time();
  }
  return closest;
}

bool have_swapped(const std::vector<Robot>& robots) {
  return (robots[0].position - Eigen::Vector2d(1, 0)).norm() < 0.04 &&
         (robots[1].position - Eigen::Vector2d(-1, 0)).norm() < 0.04;
}

TEST_SUITE("agents") {
  TEST_CASE("differential drives change sides from any heading, and back up only if they may") {
    for (const bool reverse : {true, false}) {
      double slowest = 0;
      for (double yaw = 0; yaw < 6.3; yaw += std::numbers::pi / 4) {
        CAPTURE(yaw);
        std::vector<Robot> robots;
        for (const SenderId id : {0, 1}) {
          ControllerOptions options = swapping(id, Base::differential);
          options.reverse = reverse;
          robots.emplace_back(options, yaw);
        }
        CHECK(drive_all(robots, 25s, {50ms, 50ms}, [&] { slowest = std::min(slowest, robots[0].command.speed); }) >=
              0.4);
        CHECK(have_swapped(robots));
        CHECK(robots[0].warnings.empty());
      }
      CHECK((slowest < 0) == reverse);
    }
  }

  TEST_CASE("at its place either base turns to its facing from the formation's turn, and then rests") {
    for (const Base base : {Base::differential, Base::holonomic}) {
      ControllerOptions options = swapping(0, base);
      options.facing = 1;
      Robot robot(options, 0);
      robot.controller.assign({.epoch = 1, .gain = 1, .input = Eigen::Vector2d(0, 0), .turn = 1.5});
      for (auto now = 0ms; now < 15s; now += 50ms) robot.drive(now, 0.05);
      CHECK(robot.controller.turn() == doctest::Approx(1.5));
      CHECK(std::abs(std::remainder(robot.yaw - 2.5, 2 * std::numbers::pi)) < 0.05);
      CHECK((robot.command.speed == 0 && robot.command.turn_rate == 0));
      CHECK(robot.position.isApprox(Eigen::Vector2d(std::cos(1.5), std::sin(1.5)), 0.03));
    }
  }

  TEST_CASE("a robot says why it stands, and one that is told to stand claims no way ahead") {
    ControllerOptions options = swapping(0, Base::holonomic);
    options.obstacles = {{.from = {0, 3}, .radius = 0.5}};
    Controller robot(options);
    auto now = 0ms;
    const auto standing_after = [&](int steps, const Eigen::Vector2d& position, std::optional<double> below = {}) {
      Command command;
      for (int step = 0; step < steps; ++step) {
        if (below) robot.stand(*below);
        command = robot.step(now += 50ms, position);
      }
      CHECK(command.velocity.isZero(0) == (command.standing != Standing::no));
      SenderId sender = 0;
      Message message;
      REQUIRE(decode(command.packet.bytes(), sender, message) == Verdict::accepted);
      CHECK((message.body.value().claim.to == message.body.value().claim.from) == (command.standing != Standing::no));
      return command.standing;
    };
    CHECK(standing_after(5, {-1, 0}) == Standing::listening);
    CHECK(standing_after(30, {-1, 0}) == Standing::no_leader);
    robot.assign({1, 1, Eigen::Vector2d(0, 0)});
    CHECK(standing_after(1, {-1, 0}, 0.05) == Standing::told);
    CHECK(standing_after(1, {-1, 0}, 0.03) == Standing::no);
    CHECK(standing_after(9, {-1, 0}, HUGE_VAL) == Standing::told);
    CHECK(standing_after(9, {0, 3}) == Standing::in_obstacle);
    CHECK(standing_after(600, {-1, 0}) == Standing::base_does_worse);
    robot.trust_base();
    CHECK(standing_after(1, {-1, 0}) == Standing::no);
  }

  TEST_CASE("a robot that stands is not jammed, and counts afresh once it may go") {
    for (const bool coasts : {false, true}) {
      ControllerOptions options = swapping(0, Base::holonomic);
      options.arena = Arena{{-2, -0.3, 0}, {2, 0.3, 0}};
      Robot robot(options, 0);
      robot.controller.assign({1, 1, Eigen::Vector2d(0, 0)});
      // The other one is heard in the middle of the corridor, and never makes way.
      options.id = 1;
      Controller other(options);
      auto now = 0ms;
      const auto steps_until_jammed = [&](int most, bool is_stopped) {
        for (int step = 0; step < most; ++step) {
          robot.controller.receive(other.step(now += 50ms, Vector::Zero(2)).packet.bytes());
          if (is_stopped && !coasts) robot.controller.stand();
          is_stopped&& coasts ? robot.controller.coast(now) : robot.drive(now, 0.05);
          if (robot.controller.jammed()) return step;
        }
        return most;
      };
      CHECK(steps_until_jammed(1000, true) == 1000);
      CHECK(steps_until_jammed(1000, false) < 1000);
      CHECK(steps_until_jammed(100, true) == 100);
      const int afresh = steps_until_jammed(1000, false);
      CHECK(afresh >= 160);  // Ten spacings take 8 s.
      CHECK(afresh < 1000);
    }
  }

  TEST_CASE("a localizer's corrections are not the base's fault, and the spacing holds between true positions") {
    const auto swap = [](Base base, unsigned seed, double size, bool is_told) {
      std::vector<Robot> robots{{swapping(0, base), 0}, {swapping(1, base), 3}};
      std::vector<Eigen::Vector2d> before{robots[0].position, robots[1].position};
      const double closest = drive_all(robots, 40s, {50ms, 50ms}, [&] {
        for (std::size_t index = 0; index < 2; ++index) {
          // The wheels slip by `size` in each 0.25 m, which only the localizer notices.
          Robot& robot = robots[index];
          const Eigen::Vector2d slip = Eigen::Rotation2Dd(seed) * (robot.position - before[index]) * size / 0.25;
          before[index] = robot.position += slip;
          robot.pose_error -= slip;
          if (robot.pose_error.norm() < size) continue;
          if (is_told) robot.controller.correct(-robot.pose_error);
          robot.pose_error.setZero();
        }
      });
      if (is_told) {
        CHECK(closest >= 0.4);
        CHECK((robots[0].position + robots[0].pose_error - Eigen::Vector2d(1, 0)).norm() < 0.04);
      }
      return robots[0].warnings.size() + robots[1].warnings.size();
    };
    std::size_t warnings_if_untold = 0;
    for (const Base base : {Base::differential, Base::holonomic}) {
      for (unsigned seed = 0; seed < 12; ++seed) {
        CAPTURE(seed);
        const double size = 0.02 * (seed % 4 + 1);
        CHECK(swap(base, seed, size, true) == 0);
        warnings_if_untold += swap(base, seed, size, false);
      }
    }
    CHECK(warnings_if_untold > 0);
    Controller robot(swapping(0, Base::holonomic));
    CHECK_THROWS_AS(robot.correct(Vector::Zero(3)), std::invalid_argument);
    CHECK_THROWS_AS(robot.correct(Vector::Zero(2), NAN), std::invalid_argument);
  }

  TEST_CASE("a robot that was carried off blocks its place until it is forgotten") {
    Controller robot(swapping(0, {}));
    robot.assign({1, 1, Eigen::Vector2d(0, 0)});
    robot.receive(Controller(swapping(1, {})).step(0s).packet.bytes());
    auto now = 0ms;
    for (const bool is_forgotten : {false, true}) {
      if (is_forgotten) CHECK((robot.forget(1) && !robot.forget(1)));
      for (int step = 0; step < 300; ++step) robot.step(now += 50ms);
      CHECK(robot.step(now += 50ms).state.isApprox(Eigen::Vector2d(1, 0), 0.03) == is_forgotten);
    }
  }

  TEST_CASE("robots that are stepped at another pace than their period say so once, keep the spacing and arrive") {
    for (const std::optional<Base> base : {std::optional<Base>(), std::optional(Base::differential)}) {
      for (const auto interval : {10ms, 30ms, 50ms, 70ms, 100ms, 250ms}) {
        CAPTURE(interval.count());
        std::vector<Robot> robots{{swapping(0, base), 0}, {swapping(1, base), 0}};
        CHECK(drive_all(robots, 90s, {interval, interval}) >= 0.4);
        CHECK(have_swapped(robots));
        REQUIRE(robots[0].warnings.size() == (interval == 50ms ? 0 : 1));
        for (const Warning& warning : robots[0].warnings) {
          CHECK(warning.kind == Warning::Kind::period);
          CHECK(warning.figure == doctest::Approx(std::chrono::duration<double>(interval).count()).epsilon(0.01));
        }
      }
    }
  }

  TEST_CASE("one pause, or cycles that jitter, are no wrong period") {
    Controller robot(swapping(0, Base::holonomic));
    for (int cycle = 0; cycle < 300; ++cycle)
      CHECK_FALSE(robot.step(cycle * 50ms + cycle % 3 * 20ms + (cycle > 100 ? 1h : 0s), Vector::Zero(2)).warning);
  }

  TEST_CASE("a neighbor with another period or spacing is named, and the greater spacing holds") {
    for (const auto period : {10ms, 50ms, 200ms}) {
      for (const double spacing : {0.2, 0.4, 0.9}) {
        CAPTURE(period.count());
        CAPTURE(spacing);
        ControllerOptions other = swapping(1, Base::holonomic);
        other.period = period;
        other.spacing = spacing;
        std::vector<Robot> robots{{swapping(0, Base::holonomic), 0}, {other, 0}};
        CHECK(drive_all(robots, 40s, {50ms, period}) >= std::max(spacing, 0.4));
        CHECK(have_swapped(robots));
        std::string said;
        for (const Warning& warning : robots[0].warnings) said += describe(warning);
        CHECK((said.find("agent 1 has a period") != std::string::npos) == (period != 50ms));
        CHECK((said.find("agent 1 has a spacing") != std::string::npos) == (spacing != 0.4));
      }
    }
  }

  TEST_CASE("a clock that is off, or is set, is named and sends nobody astray") {
    for (const auto shift : {-1'000'000ms, -5000ms, -700ms, 5000ms, 1'000'000ms}) {
      for (const auto from : {0s, 10s}) {
        CAPTURE(shift.count());
        ControllerOptions options{
            .state = Vector::Zero(2), .period = 50ms, .rules = {}, .max_speed = 1, .body = Body{1}};
        Controller leader(options);
        options.id = 1;
        options.sources = {{0}};
        Controller follower(options);
        double worst = 0;
        int warnings = 0;
        for (auto now = 0ms; now < 20s; now += 50ms) {
          const Eigen::Vector2d input(0.2 * std::chrono::duration<double>(now).count(), 0);
          leader.assign({1, 1, input, Eigen::Vector2d(0.2, 0)});
          follower.receive(leader.step(now).packet.bytes());
          const Command& command = follower.step(now + (now >= from ? shift : 0s));
          if (now > 3s) worst = std::max(worst, (command.state - input).norm());
          warnings += command.warning && command.warning->kind == Warning::Kind::clock ? 1 : 0;
        }
        CHECK(worst < 0.1);
        CHECK(warnings == (shift == -700ms ? 0 : 1));
      }
    }
  }

  TEST_CASE("what a base cannot do, or a step cannot know, is refused") {
    const std::vector<std::function<void(ControllerOptions&)>> faults{
        [](ControllerOptions& options) { options.base = Base::holonomic, options.reverse = false; },
        [](ControllerOptions& options) { options.base.reset(), options.facing = 0; },
        [](ControllerOptions& options) { options.facing = 0, options.tolerance = 0, options.body = Body{}; },
        [](ControllerOptions& options) { options.state = options.offset = Vector::Zero(3); },
        [](ControllerOptions& options) { options.body.reset(); },
        [](ControllerOptions& options) { options.max_turn_rate = 0; },
        [](ControllerOptions& options) { options.tolerance = NAN; }};
    for (const auto& fault : faults) {
      ControllerOptions options = swapping(0, Base::differential);
      fault(options);
      CHECK_THROWS_AS(Controller{options}, std::invalid_argument);
    }
    Controller robot(swapping(0, Base::differential));
    CHECK_THROWS_AS(robot.step(0s, Vector::Zero(2)), std::invalid_argument);
    CHECK_THROWS_AS(robot.step(0s, Vector::Zero(2), NAN), std::invalid_argument);
  }
}

}  // namespace
}  // namespace lento::test
