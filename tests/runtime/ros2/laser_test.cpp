#include "tests/runtime/ros2/lab.hpp"
#include "tests/support/helpers.hpp"

namespace lento::test {
namespace {

ros2::FleetPlan far_room_fleet(std::vector<std::string> settings = {}) {
  settings.emplace_back("ros2.supervised=false");
  return ros2::FleetPlan(example_with("to_a_far_room.yaml", settings));
}

TEST_SUITE("ros2") {
  TEST_CASE("a goal takes the route at its speed, and lasers that are mounted askew find the cart") {
    Lab lab(far_room_fleet({"leaders=[{agents: r1, input: [2.2, 2.2]}]", "duration=100", "ros2.goal_speed=0.3",
                            "ros2.scan_origin={x: 0.1, yaw: 2}"}));
    for (LabRobot& robot : lab.robots) {
      robot.mount_laser({0.1, 0, 0, 2});
      robot.base = demo::BaseModel({.latency = 0.1});
    }
    lab.supervise();
    REQUIRE(lab.reaches(2.2, 2.2));
    lab.send_goal(9.6, 2);
    CHECK_FALSE(lab.reaches(9.6, 2, 38));
    CHECK(lab.reaches(9.6, 2, 30));
    CHECK(lab.least_gap >= 0.2);
    CHECK(lab.closest >= 0.4);
  }

  TEST_CASE("a robot stands, and says why, while its scans are missing, empty or from another time") {
    Lab lab(far_room_fleet());
    LabRobot& robot = lab[3];
    const auto stands_for = [&](const char* reason) {
      lab.run(1.2);
      CHECK(robot.stands());
      check_contains(robot.said, {"/r3/scan", reason});
      robot.is_laser_off = false;
      robot.scan_fault = {};
      CHECK(lab.run(2, [&] { return !robot.stands(); }));
    };
    lab.supervise();
    lab.run(7);
    robot.is_laser_off = true;
    stands_for("no fresh scan");
    robot.scan_fault = [](ros2::StampedScan& scan) { std::ranges::fill(scan.ranges, NAN); };
    stands_for("no readings");
    robot.scan_fault = [](ros2::StampedScan& scan) { scan.stamp -= 3 * ros2::one_second; };
    stands_for("one clock");
  }

  TEST_CASE("a fleet without lasers is refused obstacles that are not mapped") {
    check_contains(refusal_of([] { far_room_fleet({"ros2.scan_topic="}); }), {"has no laser"});
  }
}

}  // namespace
}  // namespace lento::test
