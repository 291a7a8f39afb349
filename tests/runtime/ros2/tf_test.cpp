// Poses from a localizer, and lasers that are placed by their frames.
#include <fmt/format.h>

#include "tests/runtime/ros2/lab.hpp"
#include "tests/support/helpers.hpp"

namespace lento::test {
namespace {

constexpr double half_turn = std::numbers::pi;

/// Two robots whose nodes know nothing of where they start. A post that is on no map stands in the first one's way.
struct LocalizedLab : Lab {
  explicit LocalizedLab(const std::string& ros2_keys = "tf_topic: '/{robot}/tf', scan_topic: '/{robot}/scan'")
      : Lab({"network={agents: [r1, r2], range: 9}", "offsets={r2: [0, 1.5]}", "step=0.05",
             "max_speed=", "tolerance=0.08", "body={max_acceleration: 0.8, delay: 0.2, pose_error: 0.03, sight: 3}",
             "obstacles=[{at: [2, 0.05], radius: 0.3, mapped: false}]",
             fmt::format("ros2={{supervised: false, max_speed: 0.3, reverse: false, {}}}", ros2_keys)}) {
    robots[0].truth = {0, 0, 0, 0.3};
    robots[1].truth = {0, 1.5, 0, -2};
    for (LabRobot& robot : robots) robot.base = demo::BaseModel({.latency = 0.1});
  }

  bool arrives() {
    return run(60, [&] { return is_at(4, 0, 0.1); });
  }
};

TEST_SUITE("ros2") {
  TEST_CASE("localized robots with drifting odometry pass a post, however their lasers are mounted") {
    for (const double roll : {0.0, half_turn}) {
      for (const double yaw : {0.0, half_turn / 2, -2.5}) {
        CAPTURE(roll);
        CAPTURE(yaw);
        LocalizedLab lab;
        for (LabRobot& robot : lab.robots) {
          robot.mount_laser({-0.04, 0.02, 0, yaw}, roll);
          robot.drift = 0.08;
        }
        CHECK(lab.arrives());
        CHECK(lab.least_gap >= 0.2);
        CHECK(lab[1].warned.find("does worse") == std::string::npos);
      }
    }
  }

  TEST_CASE("a robot stands while nothing tells where its laser is, or that is not level") {
    LocalizedLab unplaced("pose_topic: '/{robot}/pose', scan_topic: '/{robot}/scan'");
    unplaced[1].mount_laser({.yaw = half_turn / 2});
    CHECK_FALSE(unplaced.run(5, [&] { return !unplaced[1].stands(); }));
    check_contains(unplaced[1].said, {"frame 'laser'", "tf_topic", "scan_origin"});

    LocalizedLab lab;
    lab[1].scan_frame = "laser";
    CHECK_FALSE(lab.run(5, [&] { return !lab[1].stands(); }));
    check_contains(lab[1].said, {"frame 'laser'", "/r1/tf_static"});
    lab[1].mount_laser({}, 0.3);
    CHECK_FALSE(lab.run(2, [&] { return !lab[1].stands(); }));
    check_contains(lab[1].said, {"not level"});
  }

  TEST_CASE("each ray is placed by where the robot was when it was taken") {
    LocalizedLab lab;
    LabRobot& robot = lab[1];
    std::deque<ros2::StampedScan> sweeps;  // What the laser would have seen at once, in the last 0.4 s.
    robot.scan_fault = [&](ros2::StampedScan& scan) {
      sweeps.push_back(scan);
      if (sweeps.size() > 5) sweeps.pop_front();
      const std::size_t rays = scan.ranges.size();
      for (std::size_t ray = 0; ray < rays; ++ray)
        scan.ranges[ray] = sweeps[(ray * (sweeps.size() - 1) + rays / 2) / rays].ranges[ray];
      scan.time_increment = ros2::seconds_of(scan.stamp - sweeps[0].stamp) / static_cast<double>(rays);
      scan.stamp = sweeps[0].stamp;
    };
    robot.truth.yaw = 3;
    CHECK(lab.arrives());
    CHECK(lab.least_gap >= 0.2);
  }

  TEST_CASE("a robot stands without its localizer, and for a while after that has moved it far") {
    LocalizedLab lab;
    LabRobot& robot = lab[1];
    const auto drives_within = [&](double seconds) { return lab.run(seconds, [&] { return !robot.stands(); }); };
    robot.is_localizer_off = true;
    CHECK_FALSE(drives_within(5));
    check_contains(robot.said, {"/r1/tf has no transform from 'map' to 'odom'"});
    robot.is_localizer_off = false;
    REQUIRE(drives_within(4));

    robot.is_localizer_off = true;
    lab.run(2.2);
    check_contains(robot.said, {"no fresh transform"});
    robot.is_localizer_off = false;
    REQUIRE(drives_within(4));

    robot.truth.y -= 2;
    lab.run(0.15);
    check_contains(robot.said, {"moved it far"});
    CHECK_FALSE(drives_within(2.5));
    CHECK(lab.arrives());
  }

  TEST_CASE("transforms are chained up and down the tree, and bad ones and loops give none") {
    Air air;
    Machine machine(air);
    ros2::TransformTree tree(machine, "/tf");
    const auto writer =
        machine.open({"/tf", ros2::MessageType::transforms, ros2::Direction::write, ros2::Delivery::queued});
    writer->write(ros2::Transforms{LabRobot::transform("/base", "left", {0, 1, 0, half_turn / 2}),
                                   LabRobot::transform("base", "/front", {2, 0}), LabRobot::transform("a", "b", {}),
                                   LabRobot::transform("b", "a", {})});
    tree.listen(0);
    const Pose front = ros2::pose_of(tree.find("left", "front").value().isometry);
    CHECK(Eigen::Vector3d(front.x, front.y, front.yaw).isApprox(Eigen::Vector3d(-1, -2, -half_turn / 2)));
    CHECK_FALSE(tree.find("base", "a"));
    writer->write(ros2::Transforms{LabRobot::transform("base", "front", {NAN})});
    tree.listen(0);
    CHECK_FALSE(tree.find("left", "front"));
  }
}

}  // namespace
}  // namespace lento::test
