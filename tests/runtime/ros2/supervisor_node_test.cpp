#include "tests/runtime/ros2/lab.hpp"
#include "tests/support/helpers.hpp"

namespace lento::test {
namespace {

constexpr ros2::Nanoseconds one_hour = 3600 * ros2::one_second;

TEST_SUITE("ros2") {
  TEST_CASE("goals are obeyed whichever clocks are set, and whether or not the supervisor restarts") {
    for (const ros2::Nanoseconds shift : {-one_hour, one_hour}) {
      for (const bool all_clocks : {false, true}) {
        Lab lab;
        lab.supervise();
        lab.run(2);
        lab.send_goal(3, 0);
        lab.run(1);
        lab.desk.clock_ahead += shift;
        for (LabRobot& robot : lab.robots) robot.machine.clock_ahead += all_clocks ? shift : 0;
        lab.send_goal(2, 0.5);
        CHECK(lab.run(30, [&] { return std::hypot(lab[1].truth.x - 2, lab[1].truth.y - 0.5) < 0.05; }));
        lab.supervise();
        CHECK(lab.run(30, [&] { return std::hypot(lab[1].truth.x - 4, lab[1].truth.y) < 0.05; }));
      }
    }
  }

  TEST_CASE("a supervisor outranks a schedule from a clock that was far ahead") {
    Lab lab;
    const ros2::LeaderSchedule old(lab.fleet.plan, lab.desk.clock() + 1000 * one_hour, lab.fleet.period_nanoseconds(),
                                   0);
    lab.supervise();
    lab.run(2);
    lab.send("schedule", old.text(lab.fleet.plan));
    lab.run(1);
    lab.send("command", "{agents: [r2], input: [6, 0]}");
    CHECK(lab.run(30, [&] { return std::hypot(lab[2].truth.x - 5.4, lab[2].truth.y - 0.6) < 0.05; }));
    CHECK(lab[2].said == "driving: it leads");
  }

  TEST_CASE("two supervisors tell of each other, and do not outbid each other") {
    Lab lab;
    lab.supervise();
    lab.run(1);
    std::string said;
    ros2::SupervisorNode second(lab.fleet, {}, lab.desk, [&](ros2::Level, const std::string& text) { said = text; });
    const auto both = [&] { return !second.cycle(lab.tick); };
    lab.run(1, both);
    const auto schedules =
        lab.desk.open({"/lento/schedule", ros2::MessageType::string, ros2::Direction::read, ros2::Delivery::queued});
    lab.run(2, both);
    CHECK_FALSE(schedules->take());
    check_contains(lab.supervisor_said, {"another supervisor"});
  }

  TEST_CASE("a goal in a robot's own frame, or in any but the one that is named, is refused") {
    const auto answer = [](const std::vector<std::string>& settings, const char* frame, double x = 1) {
      Lab lab(settings);
      lab.supervise();
      lab.run(1.2);
      lab.send_goal(x, 1, frame);
      lab.run(0.1);
      return lab.supervisor_said;
    };
    for (const char* frame : {"odom", "r2/odom", "/r2/map", "base_link"})
      check_contains(answer({}, frame), {"own frame"});
    for (const char* frame : {"", "map", "world"}) check_contains(answer({}, frame), {"recording"});
    check_contains(answer({"ros2.frame=world"}, "map"), {"ignored", "'map'", "give it in 'world'"});
    check_contains(answer({"ros2.frame=odom"}, "/odom"), {"recording"});
    check_contains(answer({}, "map", NAN), {"not finite"});
  }

  TEST_CASE("a viewer is shown the robots, the kept links and the goal") {
    Lab lab;
    lab.supervise();
    const auto markers =
        lab.desk.open({"/lento/markers", ros2::MessageType::markers, ros2::Direction::read, ros2::Delivery::newest});
    lab.run(2);
    lab[5].node.reset();
    lab.run(1);
    const auto view = std::get<ros2::FleetView>(markers->take().value());
    REQUIRE(view.robots.size() == 7);
    CHECK(view.frame == "map");
    CHECK(view.robots[0].leads);
    CHECK(view.robots[4].is_silent);
    CHECK(view.robots[0].position.x() == doctest::Approx(lab[1].truth.x).epsilon(0.1));
    CHECK(view.links.size() >= 5);
    CHECK(view.links.size() < 10);
    CHECK(view.goals == std::vector{Eigen::Vector3d(4, 0, 0)});
  }

  TEST_CASE("the run folder keeps the keys of each robot, also where one goes back to a default") {
    const Scratch scratch;
    Lab lab(
        {"ros2.cmd_vel_type=twist", "ros2.robots.r2.cmd_vel_type=auto", "ros2.robots.r3.max_jump=2", "ros2.frame=lab"});
    lab.supervise(scratch / "run");
    lab.run(1.2);
    CHECK(lab.supervisor.value().finish().status == Status::interrupted);
    const Fleet saved = read_scenario(scratch / "run/scenario.yaml").ros2;
    CHECK(saved.settings_of("r1").cmd_vel_type == VelocityType::twist);
    CHECK(saved.settings_of("r2").cmd_vel_type == VelocityType::automatic);
    CHECK(saved.settings_of("r3").max_jump == 2);
    CHECK(saved.frame == "lab");
  }
}

}  // namespace
}  // namespace lento::test
