#include "tests/runtime/ros2/lab.hpp"
#include "tests/support/helpers.hpp"

namespace lento::test {
namespace {

/// Differential drives at either end of a corridor that is one robot wide.
ros2::FleetPlan corridor_fleet(const std::vector<std::string>& settings) {
  return ros2::FleetPlan(parse_scenario("corridor.yaml", R"(
network: {agents: [r1, r2, r3], range: 9}
body: {max_acceleration: 1, delay: 0.1, pose_error: 0.01}
max_speed: 0.5
spacing: 0.4
tolerance: 0.05
offsets: {r1: [2, 0.5], r2: [2, -0.5], r3: [-2, 0]}
leaders: [{agents: [r1], input: [0, 0]}]
obstacles: [{wall: [[-1, 9], [-1, 0.35], [1, 0.35], [1, 9]]}, {wall: [[-1, -9], [-1, -0.35], [1, -0.35], [1, -9]]}]
ros2:
  supervised: false
  max_turn_rate: 3
  robots: {r1: {origin: {x: -2, y: 0.5}}, r2: {origin: {x: -2, y: -0.5}}, r3: {origin: {x: 2}}}
)",
                                        options_with(settings)));
}

TEST_SUITE("ros2") {
  TEST_CASE("robots on wheels take turns in a corridor") {
    Lab lab(corridor_fleet({}));
    lab.supervise();
    CHECK(lab.reaches(0, 0, 80));
    CHECK(lab.closest >= 0.4);
    CHECK(lab.least_gap >= 0.2);
  }

  TEST_CASE("a path waits for a slow robot, and a command starts from where the input really is") {
    const Scratch scratch;
    Lab lab(corridor_fleet({"obstacles=[]", "offsets={r1: [-2, 0.5], r2: [-2, -0.5], r3: [2, 0]}",
                            "ros2.robots.r2.max_speed=0.1", "leaders.0.wait=1",
                            "leaders.0.path={points: [[20, 0]], speed: 0.4}"}));
    lab.supervise(scratch / "run");
    lab.run(30);
    CHECK(lab[1].truth.x - lab[2].truth.x < 1.1);
    const double input = lab[1].truth.x + 2;
    CHECK(input > 2);
    lab.send("command", std::string("{agents: [r3]}"));
    lab.run(15);
    CHECK(lab.is_at(input, 0, 0.15));
    CHECK(lab.supervisor->finish().phases[0].waited > 15);
    check_contains(content_of(scratch / "run/input.csv"), {"time,waited,x0,x1,turn\n0,0,0,0,0\n"});
  }

  TEST_CASE("the supervisor deals the places again when robots jam in a dead end") {
    Lab lab(corridor_fleet({"places=nearest", "offsets={r1: [-0.6, 0], r2: [0, 0], r3: [0.6, 0]}",
                            "obstacles=[{wall: [[-1, 9], [-1, 0.35], [1, 0.35], [1, -0.35], [-1, -0.35], [-1, -9]]}]",
                            "ros2.robots.r1={origin: {x: -1.6, y: 1.2}, max_speed: 0.06}",
                            "ros2.robots.r2.origin={x: -3, y: 0}", "ros2.robots.r3.origin={x: -4, y: 0}"}));
    lab.supervise();
    CHECK(lab.run(90, [&] {
      return std::abs(lab[1].truth.x + 0.6) + std::abs(lab[3].truth.x) + std::abs(lab[2].truth.x - 0.6) < 0.15;
    }));
  }
}

}  // namespace
}  // namespace lento::test
