// The keys for real bases, and a formation that follows a pose.
#include <numbers>

#include <fmt/format.h>

#include "runtime/base/random.hpp"
#include "tests/runtime/ros2/lab.hpp"
#include "tests/support/helpers.hpp"

namespace lento::test {
namespace {

std::vector<std::string> on_bodies(std::vector<std::string> settings) {
  settings.insert(settings.begin(), {"body={max_acceleration: 1, pose_error: 0.01}", "dynamics=discrete", "step=0.05"});
  return settings;
}

/// Something that is tracked, on /cart.
struct Cart {
  explicit Cart(Lab& its_lab)
      : lab(its_lab),
        poses(
            lab.desk.open({"/cart", ros2::MessageType::pose_stamped, ros2::Direction::write, ros2::Delivery::newest})) {
  }

  /// Its pose goes out in every other cycle, with some millimeters of noise.
  void roll(double seconds, double speed, double turn_rate = 0, const char* frame = "map") {
    lab.run(seconds, [&] {
      pose = ros2::in_shared_frame(pose, {0.05 * speed, 0, 0, 0.05 * turn_rate});
      const Eigen::Vector3d noise(0.01 * (random.uniform() - 0.5), 0.01 * (random.uniform() - 0.5), 0);
      if (lab.tick % 2 == 0)
        poses->write(ros2::StampedPose{lab.desk.clock(),
                                       frame,
                                       "",
                                       ros2::position_of(pose) + noise,
                                       {0, 0, std::sin(pose.yaw / 2), std::cos(pose.yaw / 2)}});
      return false;
    });
  }

  /// Of the farthest robot, if the formation is turned by that much.
  [[nodiscard]] double error(double turn = 0) const {
    double worst = 0;
    for (Eigen::Index agent = 0; const LabRobot& robot : lab.robots) {
      const double* offset = lab.fleet.plan.offsets.col(agent++).data();
      const Pose place = ros2::in_shared_frame({pose.x, pose.y, 0, turn}, {offset[0], offset[1]});
      worst = std::max(worst, std::hypot(robot.truth.x - place.x, robot.truth.y - place.y));
    }
    return worst;
  }

  Lab& lab;
  std::unique_ptr<ros2::Endpoint> poses;
  Pose pose{2, 0};
  Random random{1, Purpose::pose};
};

TEST_SUITE("ros2") {
  TEST_CASE("a base gets its command in the frame that it takes, and by that frame's name") {
    for (const bool is_world : {false, true}) {
      for (const bool is_tracked : {false, true}) {
        Lab lab(on_bodies({"ros2.base=holonomic", is_world ? "ros2.cmd_vel_frame=world" : "seed=1",
                           is_tracked ? "ros2.pose_topic=/poses/{robot}" : "seed=1"}));
        for (LabRobot& robot : lab.robots) {
          robot.takes_world_frame = is_world;
          robot.counted.yaw += std::numbers::pi / 2;
          robot.truth.yaw += std::numbers::pi / 2;
        }
        CHECK(lab.reaches(4, 0));
        CHECK(lab[2].command.frame == (!is_world ? "base_link" : is_tracked ? "map" : "odom"));
      }
    }
  }

  TEST_CASE("a robot that holds sends zeros for as long as it stands, also without a pose") {
    Lab lab({"ros2.robots.r1.hold=true"});
    lab[1].fault = [](ros2::StampedPose& pose) { pose.orientation.setZero(); };
    lab.run(4);
    CHECK(lab[1].commands_heard > 190);
    CHECK(lab[2].commands_heard == 10);
    CHECK(lab.all_stand());
  }

  TEST_CASE("a ring of bases that cannot reverse ends facing as each is told, from the formation's turn") {
    const Scratch scratch;
    Lab lab(on_bodies({"ros2.reverse=false", "ros2.facing=0", "ros2.robots.r2.facing=-90", "leaders.0.turn=30",
                       "offsets={}", "formation={shape: circle}"}));
    lab.supervise(scratch / "run");
    CHECK_FALSE(lab.run(40, [&] {
      return std::ranges::any_of(lab.robots, [](const LabRobot& robot) { return robot.command.twist.forward < 0; });
    }));
    CHECK_FALSE(lab.moves(5));
    for (std::size_t number = 1; number <= 7; ++number)
      CHECK(std::abs(std::remainder(lab[number].truth.yaw * 180 / std::numbers::pi - (number == 2 ? -60 : 30), 360)) <
            3);
    static_cast<void>(lab.supervisor.value().finish());
    CHECK(read_scenario(scratch / "run/scenario.yaml").ros2.settings_of("r2").facing == -90);
  }

  TEST_CASE("keys that a base cannot obey are refused") {
    const auto refusal = [](const std::vector<std::string>& settings) { return refusal_of([&] { Lab{settings}; }); };
    check_contains(refusal({"ros2.cmd_vel_frame=world"}), {"cmd_vel_frame", "holonomic"});
    check_contains(refusal({"ros2.base=holonomic", "ros2.robots.r3.reverse=false"}), {"r3.reverse", "differential"});
    check_contains(refusal({"ros2.facing=90", "tolerance=1e-6"}), {"facing", "tolerance: 0.05"});
    check_contains(refusal({"ros2.follow_topic=/{robot}/pose"}), {"follow_topic", "one topic"});
  }

  TEST_CASE("a formation follows a pose without trailing it, rests with it, and stands while it is in doubt") {
    const Scratch scratch;
    Lab lab(on_bodies({"ros2.follow_topic=/cart"}));
    Cart cart(lab);
    lab.supervise(scratch / "run");
    CHECK_FALSE(lab.moves(4));
    check_contains(lab[3].said, {"no fresh pose on /cart"});
    cart.roll(3, 0, 0, "odom");
    check_contains(lab[3].said, {"/cart", "frame 'odom'"});
    cart.roll(25, 0.3);
    CHECK(cart.error() < 0.05);  // Without the rate, the smoothing alone would leave it 0.09 behind.
    lab.run(0.6);
    CHECK(lab.all_stand());
    lab.send_goal(-9, 0);
    cart.roll(10, 0, 0.3);
    CHECK(lab.all_stand());
    CHECK(cart.error() < 0.05);
    check_contains(lab.supervisor_said, {"ignored", "the input follows"});
    cart.pose.y += 3;
    cart.roll(2, 0);
    check_contains(lab[3].said, {"/cart", "jumped"});
    lab.send("control", "waive");
    cart.roll(15, 0);
    CHECK(cart.error() < 0.05);
    static_cast<void>(lab.supervisor.value().finish());
    const Value recorded =
        make_plan(read_scenario(scratch / "run/scenario.yaml")).phases.back().held().leaders[0].input;
    CHECK(std::hypot(recorded[0] - cart.pose.x, recorded[1] - cart.pose.y) < 0.02);
  }

  TEST_CASE("a formation with a turn follows a pose's yaw through whole turns, also after its leader restarts") {
    Lab lab(on_bodies({"ros2.follow_topic=/cart", "leaders.0.turn=0"}));
    Cart cart(lab);
    cart.roll(40, 0.1, 0.2);
    CHECK(cart.error(cart.pose.yaw) < 0.1);
    cart.roll(5, 0);
    lab.start(1);
    double worst = 0;
    for (int second = 0; second < 10; ++second, cart.roll(1, 0)) worst = std::max(worst, cart.error(cart.pose.yaw));
    CHECK(worst < 0.2);  // The estimates unwind a whole turn, but too fast for the bodies to go round.
  }

  TEST_CASE("a base that answers within its declared delay is not taken to be stuck") {
    for (const double latency : {0.6, 0.8, 1.0}) {
      Lab lab(on_bodies({"ros2.base=holonomic", fmt::format("body.delay={}", latency + 0.1)}));
      for (LabRobot& robot : lab.robots) robot.base = demo::BaseModel({.latency = latency}, 1);
      CHECK(lab.reaches(4, 0));
      CHECK(lab[1].warned.find("does not change") == std::string::npos);
    }
  }

  TEST_CASE("a robot backs away from where a dead neighbor may be, and then goes round") {
    for (const double timeout : {0.7, 0.85, 0.9}) {
      CAPTURE(timeout);
      Lab lab(on_bodies({"step=0.02", fmt::format("timeout={}", timeout),
                         "leaders.0.path=[{at: 30, input: [4, 0]}, {at: 30, input: [5, -2]}]"}));
      REQUIRE(lab.reaches(4, 0, 28));
      lab[5].node.reset();
      CHECK(lab.run(42 - ros2::seconds_of(lab.air.now),
                    [&] { return std::hypot(lab[6].truth.x - 3.8, lab[6].truth.y + 3.2) < 0.05; }));
    }
  }

  TEST_CASE("drones that overshoot, and declare too short a delay, slow down before they cost the spacing") {
    for (unsigned seed = 1; seed <= 6; ++seed) {
      CAPTURE(seed);
      Random random(seed, Purpose::initial_state);
      const double lag = 0.25 + 0.5 * random.uniform();
      Lab lab(
          on_bodies({"ros2.base=holonomic", "ros2.pose_topic=/poses/{robot}", "obstacles=[{wall: [[3, -9], [3, 9]]}]",
                     fmt::format("body.delay={}", seed % 2 == 0 ? 0 : 0.4 * lag)}));
      for (LabRobot& robot : lab.robots) {
        robot.truth.y *= -1;
        robot.base = demo::BaseModel({.lag = lag, .noise = 0.002, .integral = 0.15 / lag / lag, .tilt_lag = 0.13},
                                     static_cast<unsigned>(random.bits()));
      }
      CHECK_FALSE(lab.run(25, [&] {
        return std::ranges::any_of(lab.robots, [](const LabRobot& robot) { return std::abs(robot.truth.x - 3) < 0.2; });
      }));
      CHECK(lab.closest >= 0.4);
      check_contains(lab[4].warned, {"does worse", "lento calibrate"});
    }
  }
}

}  // namespace
}  // namespace lento::test
