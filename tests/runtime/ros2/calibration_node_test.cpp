#include "runtime/analysis/calibrate/calibrate.hpp"
#include "runtime/ros2/robot/calibration_node.hpp"
#include "tests/runtime/ros2/lab.hpp"
#include "tests/support/helpers.hpp"

namespace lento::test {
namespace {

/// No node runs but the one that calibrates r1. The scenario has no body yet.
struct CalibratingLab : Lab {
  explicit CalibratingLab(const char* base = "ros2.base=differential")
      : Lab(ros2::FleetPlan(ros2::for_calibration(scenario_with({"body=", "ros2.max_speed=0.3", base})))),
        node(fleet, 0, robots[0].machine, [this](ros2::Level, const std::string& text) { said += text; }) {
    for (LabRobot& robot : robots) robot.node.reset();
    robots[0].base =
        demo::BaseModel({.acceleration = 1, .turn_acceleration = 4, .latency = 0.06, .lag = 0.1, .noise = 0.001});
    robots[0].counted = {3, -2, 0, 2};
  }

  /// Returns whether it has ended by itself.
  bool calibrate_for(double seconds) {
    return run(seconds, [&] {
      farthest = std::max(farthest, std::hypot(robots[0].truth.x - 1, robots[0].truth.y));
      return !node.cycle(tick);
    });
  }

  std::string failure() {
    const std::string text = outcome_of(node, fleet.period_nanoseconds());
    node.halt();
    robots[0].take_commands();
    CHECK(robots[0].stands());
    return text;
  }

  std::string said;
  double farthest = 0;
  ros2::CalibrationNode node;
};

TEST_SUITE("ros2") {
  TEST_CASE("a base is calibrated within the floor that it asks for, and comes back") {
    for (const char* base : {"ros2.base=differential", "ros2.base=holonomic"}) {
      CalibratingLab lab(base);
      lab.calibrate_for(4.9);
      CHECK(lab.farthest == 0);
      check_contains(lab.said, {"1.8 m of free floor"});
      REQUIRE(lab.calibrate_for(60));
      CHECK((lab.farthest > 0.8 && lab.farthest < 1.8));
      CHECK(std::hypot(lab[1].truth.x - 1, lab[1].truth.y) < 0.15);
      CHECK(std::abs(std::remainder(lab[1].truth.yaw, 2 * std::numbers::pi)) < 0.2);
      const Body body = calibrate(lab.node.recording()).body;
      CHECK((body.max_acceleration > 0.5 && body.max_acceleration < 1));
      CHECK((body.delay > 0.06 && body.delay < 0.4));
    }
  }

  TEST_CASE("a calibration that was suspended does not drive on") {
    CalibratingLab lab;
    lab.calibrate_for(8.3);
    lab.node.halt();
    check_contains(lab.failure(), {"held up"});
  }

  TEST_CASE("a calibration ends, and the base stands, on a stop, a pose in doubt, a wrong way or another node") {
    const std::vector<std::pair<const char*, std::function<void(Lab&)>>> mishaps{
        {"stopped", [](Lab& lab) { lab.send("control", "stop"); }},
        {"no fresh odometry", [](Lab& lab) { lab[1].poses = std::make_unique<ros2::Endpoint>(); }},
        {"does not change", [](Lab& lab) { lab[1].is_stuck = true; }},
        {"leaves the floor", [](Lab& lab) { lab[1].drift = 2; }},
        {"another node", [](Lab& lab) { lab.start(1); }}};
    for (const auto& [words, strike] : mishaps) {
      CalibratingLab lab;
      lab.calibrate_for(8.3);
      REQUIRE_FALSE(lab[1].stands());
      strike(lab);
      check_contains(lab.failure(), {words});
    }
  }
}

}  // namespace
}  // namespace lento::test
