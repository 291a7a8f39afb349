#include <atomic>

#include "runtime/base/random.hpp"
#include "tests/runtime/ros2/lab.hpp"
#include "tests/support/helpers.hpp"

namespace lento::test {
namespace {

using ros2::one_second;
using ros2::StampedPose;

constexpr const char* far_goal = "leaders.0.input=[500, 0]";

TEST_SUITE("ros2") {
  TEST_CASE("a base gets the type that it subscribes to, stamped by its own clock") {
    Lab lab({far_goal, "ros2.robots.r3.cmd_vel_type=twist_stamped", "ros2.accept_unknown_age=true"});
    lab[1].base_clock_ahead = 77 * one_second;
    lab[1].subscribe(ros2::MessageType::twist_stamped);
    lab.run(3);
    CHECK(lab[1].command.twist.forward > 0);
    CHECK(lab[1].command.stamp == lab[1].last_sample.stamp);
    CHECK(lab[1].command.frame == "base_link");
    CHECK(lab[2].commands_heard > 0);
    CHECK(lab[3].commands_heard == 0);
    lab[2].subscribe(ros2::MessageType::twist_stamped);
    lab[3].subscribe(ros2::MessageType::twist_stamped);
    lab[2].commands_heard = 0;
    lab.run(1.5);
    CHECK(lab[2].commands_heard > 0);
    CHECK(lab[3].commands_heard > 0);
  }

  TEST_CASE("a stop needs no supervisor, and outlasts the restart of every node in turn") {
    Lab lab({far_goal});
    REQUIRE(lab.moves(3));
    lab.send("control", " STOP\n");
    lab.cycle();
    CHECK(lab.all_stand());
    lab.supervise();
    for (std::size_t number = 1; number <= 7; ++number) {
      lab.start(number);
      CHECK_FALSE(lab.moves(1.5));
    }
    check_contains(lab[1].said, {"the fleet is stopped", "--start"});
    lab.send("control", "resume");
    CHECK(lab.moves(0.1));
    lab.send("command", "stop");
    lab.run(0.1);
    CHECK(lab.all_stand());
  }

  TEST_CASE("supervised robots stand until started, and whenever the supervisor is silent") {
    Lab lab({far_goal, "ros2.supervised=true"});
    lab.supervise();
    CHECK_FALSE(lab.moves(4));
    check_contains(lab[2].said, {"--start"});
    lab.send("control", "start");
    CHECK(lab.moves(0.2));
    lab.run(1);
    CHECK(lab[2].warned.find("the supervisor is silent") == std::string::npos);
    lab.supervisor.reset();
    lab.run(0.6);
    CHECK(lab.all_stand());
    check_contains(lab[2].said, {"the supervisor is silent"});
    lab.supervise();
    CHECK_FALSE(lab.moves(10));
    CHECK(lab.tell(ros2::Control::start).empty());
    CHECK(lab.moves(0.2));
  }

  TEST_CASE("robots keep their spacing on the way to their places, with either base and from any heading") {
    for (const std::string base : {"differential", "holonomic"}) {
      for (std::uint64_t seed = 1; seed <= 3; ++seed) {
        CAPTURE(base);
        CAPTURE(seed);
        Lab lab({"ros2.base=" + base, "ros2.pose_topic=/mocap/{robot}"});
        Random random(seed, Purpose::initial_state);
        for (LabRobot& robot : lab.robots) robot.truth = {random.uniform(), -robot.truth.y, 0, 7 * random.uniform()};
        CHECK(lab.reaches(4, 0, 90));
        CHECK(lab.closest >= 0.4);
        CHECK(lab.closest < 0.7);
      }
    }
  }

  TEST_CASE("a differential drive that stands across its way keeps to the turn that it begins") {
    for (unsigned seed = 1; seed <= 50; ++seed) {
      CAPTURE(seed);
      Lab lab({"network={links: [[r1, r2]]}", "offsets={r2: [-2, 0]}", "dynamics=discrete", "step=0.05",
               "ros2={supervised: false, max_speed: 0.3, robots: {r1: {origin: {yaw: 1.571}}, r2: {origin: {x: -2}}}}",
               "body={max_acceleration: 0.7, delay: 0.35, pose_error: 0.06}",
               "leaders=[{agents: r1, input: [0, 0], path: [{at: 3, input: [0, 0]}, {at: 33, input: [6, 0]}]}]"});
      lab[1].base = demo::BaseModel({.latency = 0.1, .lag = 0.2, .noise = 0.02}, seed);
      const double& turn = lab[1].command.twist.turn;
      REQUIRE(lab.run(10, [&] { return std::abs(turn) > 0.1; }));
      const double first_turn = turn;
      CHECK_FALSE(lab.run(1, [&] { return turn * first_turn <= 0; }));
    }
  }

  TEST_CASE("robots linked by range follow a path, and the log has the links that came and went") {
    const Scratch scratch;
    Lab lab({"network={agents: [r1, r2, r3, r4, r5, r6, r7], range: 1.6}",
             "leaders.0={agents: r1, input: [1, 0], path: [{at: 10, input: [1, 0]}, {at: 25, input: [4, 1]}]}"});
    lab.supervise(scratch / "run");
    CHECK_FALSE(lab.reaches(4, 1, 24));
    CHECK(lab.reaches(4, 1));
    CHECK(lab.closest >= 0.4);
    lab[4].node.reset();
    lab.run(1);
    CHECK(lab.supervisor.value().finish().closest_distance.value() == doctest::Approx(lab.closest).epsilon(0.01));
    check_contains(content_of(scratch / "run/links.csv"), {",r1,r2,1,1\n", ",r4,r3,0,0\n"});
    CHECK(content_of(scratch / "run/links.csv").find("r1,r4,") == std::string::npos);
  }

  TEST_CASE("with a spacing, robots wait for one that they have not heard, unless told to go") {
    Lab lab({far_goal});
    lab[5].node.reset();
    CHECK_FALSE(lab.moves(5));
    check_contains(lab[1].said, {"cannot keep clear of r5"});
    CHECK(lab.tell(ros2::Control::waive).empty());
    CHECK(lab.moves(0.6));
    lab.start(2);  // That waiver was not meant for a node that starts after it.
    lab.run(3);
    check_contains(lab[2].said, {"cannot keep clear of r5"});
  }

  TEST_CASE("a waiver excuses nobody while a robot stands for another reason") {
    Lab lab({far_goal});
    lab[5].node.reset();
    lab.run(3);
    lab.air.delay = [&](const Machine& from, const Machine&, const ros2::TopicOptions&) {
      return &from == &lab[4].machine ? one_second : 0;
    };
    lab.run(6);
    check_contains(lab[1].said, {"older than the timeout"});
    lab.send("control", "waive");
    lab.run(4);
    lab.air.delay = {};
    lab.run(8);
    CHECK(lab[1].stands());
    check_contains(lab[1].said, {"cannot keep clear of r5"});
  }

  TEST_CASE("a pose that cannot be trusted makes the robot stand and say why, and sends nobody off") {
    struct Fault {
      const char* words;
      std::function<void(StampedPose&, const StampedPose& last)> apply;
    };
    const std::vector<Fault> faults{
        {"repeats one message", [](StampedPose& pose, const StampedPose& last) { pose = last; }},
        {"does not change",
         [](StampedPose& pose, const StampedPose& last) {
           pose.position = last.position, pose.orientation = last.orientation;
         }},
        {"jumped by 50.0", [](StampedPose& pose, const StampedPose&) { pose.position.x() += 50; }},
        {"jumped by", [](StampedPose& pose, const StampedPose&) { pose.position.setZero(); }},
        {"jumped by", [](StampedPose& pose, const StampedPose&) { pose.position.y() += 0.7; }},
        {"jumped by",
         [](StampedPose& pose, const StampedPose&) {
           pose.orientation = {0, 0, 1, 0};
         }},
        {"zero quaternion", [](StampedPose& pose, const StampedPose&) { pose.orientation.setZero(); }},
        {"not finite", [](StampedPose& pose, const StampedPose&) { pose.position.y() = NAN; }},
        {"changed from the frame 'odom'", [](StampedPose& pose, const StampedPose&) { pose.frame = "map"; }}};
    for (const Fault& fault : faults) {
      Lab lab(without_bodies({far_goal}));
      lab.run(4);
      const double start = lab[1].truth.x;
      lab[1].fault = [&, last = lab[1].last_sample](StampedPose& pose) { fault.apply(pose, last); };
      lab.run(3);
      check_contains(lab[1].said, {"standing", "/r1/odom", fault.words});
      CHECK(lab.all_stand());
      CHECK(lab[1].truth.x - start < 1.1);
      lab[1].fault = {};
      // That one has driven on, so its true pose is a jump.
      if (std::string_view(fault.words) == "does not change") lab.run(0.1), lab.send("control", "waive");
      CHECK(lab.moves(1));
    }
  }

  TEST_CASE("a jump that lasts is taken only on somebody's word, and a resting robot needs no stamps") {
    Lab lab(without_bodies({far_goal, "ros2.accept_unknown_age=true"}));
    lab[1].fault = [](StampedPose& pose) { pose.stamp = 0; };
    lab.send("control", "stop");
    lab.run(3);
    lab.send("control", "resume");
    CHECK(lab.run(0.1, [&] { return !lab[1].stands(); }));
    lab[1].counted.x += 3;
    lab.run(2);
    CHECK_FALSE(lab.moves(5));
    lab.send("control", "waive");
    CHECK(lab.moves(0.6));
  }

  TEST_CASE("robots with one origin stand, and so do those whose poses are in another frame") {
    Lab lost({"ros2.robots={}", "ros2.origin={}", "start={shape: line}"});
    CHECK_FALSE(lost.moves(5));
    for (const LabRobot& robot : lost.robots) check_contains(robot.said, {"at one point with", "origin"});

    Lab alone({"ros2.frame=map", "ros2.robots.r2={origin: {}}", "start={shape: line}"});
    alone.run(1);
    check_contains(alone[2].said, {"frame 'odom', not 'map'", "its own origin"});

    Lab tracked({"ros2.pose_topic=/mocap/{robot}", "ros2.frame=world"});
    CHECK_FALSE(tracked.moves(3));
    check_contains(tracked[1].said, {"/mocap/r1", "frame 'map', not 'world'"});
  }

  TEST_CASE("a robot that stands sends a few zeros, and then leaves its base to others") {
    Lab lab({far_goal});
    lab.run(3);
    lab.send("control", "stop");
    lab[1].commands_heard = 0;
    lab.run(5);
    lab[1].node.value().halt();
    lab[1].take_commands();
    CHECK(lab[1].commands_heard == 10);
    lab[1].command.twist.forward = 0.3;  // As a node that was killed leaves it.
    lab.start(1);
    lab.run(0.2);
    CHECK(lab[1].stands());
  }

  TEST_CASE("the base is stopped before the node is suspended, stalls, fails or ends") {
    enum class Ending : std::uint8_t { suspended, stalled, failed, ended };
    for (const Ending ending : {Ending::suspended, Ending::stalled, Ending::failed, Ending::ended}) {
      Lab lab({far_goal});
      lab.run(3);
      REQUIRE_FALSE(lab[1].stands());
      bool stood = false;
      const auto look = [&] { lab[1].take_commands(), stood = lab[1].stands(); };
      int waits = 0;
      lab[1].machine.on_wait = [&](ros2::Nanoseconds) {
        if (++waits == 100 && ending == Ending::failed) throw std::runtime_error("the middleware failed");
      };
      const ros2::NodeHooks hooks{
          [&](ros2::Level, const std::string&) { look(); },
          [&] {
            return waits > (ending == Ending::stalled ? 80 : ending == Ending::failed ? 200 : 5);
          },
          [&] { return ending == Ending::suspended && waits == 2; }, look};
      const auto spin = [&] { ros2::spin(lab[1].node.value(), lab[1].machine, lab.fleet.period_nanoseconds(), hooks); };
      if (ending == Ending::failed) {
        waits = 99;
        CHECK_THROWS(spin());
      } else {
        spin();
      }
      if (ending == Ending::failed || ending == Ending::ended) look();
      CHECK(stood);
    }
  }

  TEST_CASE("a simulated clock whose ticks are a little off the period is not taken to stand still") {
    for (const ros2::Nanoseconds shortfall : {-1, 0, 1, 1000}) {
      Lab lab;
      const ros2::Nanoseconds period = lab.fleet.period_nanoseconds();
      ros2::Nanoseconds wall = 0;
      lab[1].machine.on_wait = [&](ros2::Nanoseconds longest) {
        wall += std::max<ros2::Nanoseconds>(longest, 5000);
        lab.air.now = wall / period * (period - shortfall);
      };
      std::string said;
      ros2::spin(lab[1].node.value(), lab[1].machine, period,
                 {[&](ros2::Level, const std::string& text) { said = text; },
                  [&] { return wall > 2 * one_second; },
                  [] { return false; },
                  {}});
      CHECK(said.empty());
    }
  }

  TEST_CASE("the eigenvector is found outside the cycle, and once for the same leaders") {
    std::promise<void> go_on;
    std::atomic<int> solved = 0;
    Lab lab({"selection=eigenvector"});
    lab.start(1, [&, may = go_on.get_future().share()](const PlannedPhase& phase) {
      may.wait();
      ++solved;
      return order_for(lab.fleet.plan, phase).selected;
    });
    lab.supervise();
    const auto links =
        lab.desk.open({"/lento/r1/links", ros2::MessageType::string, ros2::Direction::read, ros2::Delivery::newest});
    const auto kept = [&] { return std::get<std::string>(links->take().value()); };
    for (int goal = 0; goal < 10; ++goal) {
      lab.send_goal(goal, 0);
      lab.run(0.3);
    }
    CHECK_FALSE(lab[1].stands());
    CHECK(kept() == "111");
    go_on.set_value();
    CHECK(lab.run(3000, [&] { return kept() == "000"; }));
    lab[1].node.reset();
    CHECK(solved == 1);
  }
}

}  // namespace
}  // namespace lento::test
