#include "tests/runtime/ros2/lab.hpp"
#include "tests/support/helpers.hpp"

namespace lento::test {
namespace {

/// The demo's robots, with bodies that have no mass.
std::vector<std::string> with_bodies(std::vector<std::string> settings) {
  settings.insert(settings.begin(), {"body={max_acceleration: 2}", "dynamics=discrete", "step=0.05"});
  return settings;
}

bool is_near(const LabRobot& robot, double x, double y) {
  return std::hypot(robot.truth.x - x, robot.truth.y - y) < 0.05;
}

TEST_SUITE("ros2") {
  TEST_CASE("a goal's orientation turns a formation that has a turn, the short way round, and no other") {
    for (const bool has_turn : {true, false}) {
      const Scratch scratch;
      Lab lab(with_bodies({has_turn ? "leaders.0.turn=360" : "seed=1"}));
      lab.supervise(scratch / "run");
      lab.run(3);
      for (const double z : {0.5, 1.0}) {
        lab.send("goal", ros2::StampedPose{.position = {4, 0, 0}, .orientation = {0, 0, z, 1}});
        lab.run(1);
      }
      CHECK(lab.run(40, [&] { return has_turn ? is_near(lab[4], 2.2, -1.8) : is_near(lab[4], 2.2, 1.8); }));
      static_cast<void>(lab.supervisor.value().finish());
      const PlannedPhase saved = make_plan(read_scenario(scratch / "run/scenario.yaml")).phases.back();
      CHECK(saved.held().turn.value_or(0) == doctest::Approx(has_turn ? 450 : 0));
    }
  }

  TEST_CASE("robots wait for their nearest places, and one that restarts gets its own again without the supervisor") {
    Lab lab(with_bodies({"places=nearest", "offsets={}", "formation={shape: line, turn: 90, at: [0, -3]}"}));
    CHECK_FALSE(lab.moves(4));
    check_contains(lab[1].said, {"needs a supervisor"});
    lab.supervise();
    lab.run(2);
    lab.supervisor.reset();
    lab.start(5);
    const auto all_went_straight = [&] {
      return std::ranges::all_of(std::array{0U, 1U, 2U, 3U, 4U, 5U, 6U}, [&](AgentId agent) {
        return is_near(lab.robots[agent], 4, lab.fleet.robot(agent).origin.value().y);
      });
    };
    CHECK(lab.run(30, all_went_straight));

    lab.supervise();
    lab.run(1);
    lab.send("command", "{formation: {shape: line, turn: -90, gap: 0.8, at: [0, 2.4]}}");
    CHECK(lab.run(30, [&] { return is_near(lab[4], 4, 2.4) && is_near(lab[5], 4, -2.4); }));
  }

  TEST_CASE("a robot says when it is blocked, stands outside the arena, and a viewer is shown why") {
    const Scratch scratch;
    Lab lab(with_bodies({"obstacles=[{at: [4.1, 0], radius: 0.3}]", "arena={min: [-1, -4], max: [9, 4]}",
                         "ros2.pose_topic='/poses/{robot}'"}));
    lab[4].truth.y = 4.5;
    lab.supervise(scratch / "run");
    const auto markers =
        lab.desk.open({"/lento/markers", ros2::MessageType::markers, ros2::Direction::read, ros2::Delivery::newest});
    lab.run(20);
    check_contains(lab[1].warned, {"blocked"});
    check_contains(lab[4].said, {"outside the arena"});
    const auto view = std::get<ros2::FleetView>(markers->take().value());
    CHECK((view.places.size() == 7 && view.obstacles.size() == 1 && view.arena.size() == 4));
    CHECK(lab.supervisor.value().finish().phases[0].blocked == std::vector<std::string>{"r1"});
  }
}

}  // namespace
}  // namespace lento::test
