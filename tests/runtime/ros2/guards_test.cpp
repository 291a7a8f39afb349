#include <fmt/format.h>

#include "runtime/base/random.hpp"
#include "runtime/ros2/fleet/stall_watch.hpp"
#include "tests/runtime/ros2/lab.hpp"
#include "tests/support/helpers.hpp"
#include <lento/runtime/engine/simulation.hpp>

namespace lento::test {
namespace {

using ros2::one_second;

void split(Lab& lab, std::size_t robots_in_first_part) {
  lab.air.delay = [&lab, robots_in_first_part](const Machine& from, const Machine& to, const ros2::TopicOptions&) {
    int in_first_part = 0;
    for (std::size_t number = 1; number <= robots_in_first_part; ++number)
      in_first_part += &from == &lab[number].machine || &to == &lab[number].machine ? 1 : 0;
    return in_first_part == 1 ? std::nullopt : std::optional<ros2::Nanoseconds>(0);
  };
}

TEST_SUITE("ros2") {
  TEST_CASE("a leader that has heard others, and now hears nobody, stands until it does") {
    for (const char* spacing : {"spacing=0.4", "spacing=0"}) {
      Lab lab({"network={agents: [r1, r2, r3, r4, r5, r6, r7], range: 10}", "leaders.0.input=[500, 0]", spacing});
      lab.run(4);
      split(lab, 1);
      lab.run(0.6);
      CHECK(lab[1].stands());
      lab.run(2);
      check_contains(lab[1].said, {"hears no other robot"});
      lab.air.delay = {};
      CHECK(lab.run(2, [&] { return !lab[1].stands(); }));
    }
  }

  TEST_CASE("of two parts of a fleet that both have a leader, only the larger drives") {
    Lab lab(
        {"network={agents: [r1, r2, r3, r4, r5, r6, r7], range: 10}", "leaders.0={agents: [r1, r7], input: [500, 0]}"});
    lab.run(4);
    split(lab, 3);
    lab.run(1);
    CHECK((lab[1].stands() && lab[2].stands() && lab[3].stands()));
    CHECK_FALSE(lab[7].stands());
    lab[6].node.reset();  // It has moved unheard by the smaller part, and will not tell where to.
    lab.air.delay = {};
    lab.run(3);
    check_contains(lab[1].said, {"cannot keep clear of r6", "lost half"});
  }

  TEST_CASE("a pose that does not answer is noticed at any speed, and through any noise") {
    for (const double speed : {0.01, 0.045, 0.3}) {
      for (const double noise : {0.0, 1e-4, 0.01}) {
        CAPTURE(speed);
        CAPTURE(noise);
        Lab lab(without_bodies({"leaders.0.input=[500, 0]", fmt::format("ros2.robots.r1.max_speed={}", speed)}));
        Random random(1, Purpose::loss);
        std::optional<ros2::StampedPose> frozen;
        lab[1].fault = [&](ros2::StampedPose& pose) {
          if (frozen) pose.position = frozen->position, pose.orientation = frozen->orientation;
          pose.position += noise * Eigen::Vector3d(random.uniform() - 0.5, random.uniform() - 0.5, 0);
        };
        CHECK_FALSE(lab.run(12, [&] { return lab[1].said.find("does not change") != std::string::npos; }));
        frozen = lab[1].last_sample;
        const double start = lab[1].truth.x;
        lab.run(12);
        check_contains(lab[1].said, {"standing", "does not change"});
        CHECK(lab[1].truth.x - start < 0.04 + 6 * noise + 0.55 * speed);
      }
    }
  }

  TEST_CASE("noise is no answer, wherever a pose has frozen and whenever the noise comes") {
    constexpr ros2::Nanoseconds period = one_second / 20;
    for (int tenths_of_mm = 0; tenths_of_mm < 200; ++tenths_of_mm) {
      for (const int noisy_cycle : {5, 9, 15}) {
        CAPTURE(tenths_of_mm);
        CAPTURE(noisy_cycle);
        ros2::StallWatch watch(one_second / 2);
        for (int at_rest = 0; at_rest < 100; ++at_rest) watch.note_pose({});
        for (int cycle = 0; cycle <= 15; ++cycle) {
          watch.note_pose({.x = 1e-4 * tenths_of_mm + (cycle == noisy_cycle ? 2e-4 : 0)});
          watch.note_command({.forward = cycle <= 11 ? 0.5 : 0}, ros2::seconds_of(period), cycle * period);
        }
        CHECK(watch.stall(12 * period) == ros2::StallWatch::Stall::driving);
      }
    }
  }

  TEST_CASE("a base that ignores slow commands still gets the fast ones") {
    Lab lab(without_bodies({"leaders.0.input=[0.03, 0]", "tolerance=0.02"}));
    lab.supervise();
    lab[1].is_stuck = true;
    lab.run(10);
    check_contains(lab[1].said, {"below 0.05 m/s"});
    CHECK(!lab[2].said.starts_with("standing"));
    lab[1].is_stuck = false;
    lab.send_goal(2, 0);
    CHECK(lab.reaches(2, 0));
  }

  TEST_CASE("a pose is as old as its stamp says") {
    for (const bool shares_clock : {true, false}) {
      for (const bool from_the_start : {true, false}) {
        Lab lab({"leaders.0.input=[500, 0]", "ros2.accept_unknown_age=true"});
        if (!shares_clock) lab[1].base_clock_ahead = 77 * one_second;
        lab.run(from_the_start ? 0 : 3);
        lab[1].fault = [](ros2::StampedPose& pose) { pose.stamp -= one_second; };
        lab.run(3);
        if (from_the_start && !shares_clock) continue;
        check_contains(lab[1].said, {"standing", "1.00 s late"});
        lab.send("control", "waive");
        CHECK_FALSE(lab.run(1, [&] { return !lab[1].stands(); }));
        lab[1].fault = {};
        CHECK(lab.run(3, [&] { return !lab[1].stands(); }));
      }
    }
  }

  TEST_CASE("a pose of unknown age is driven on only if the scenario accepts it") {
    for (const ros2::Nanoseconds stamp_ahead : {-3600 * one_second, 3600 * one_second, ros2::Nanoseconds{0}}) {
      for (const bool is_accepted : {false, true}) {
        Lab lab({fmt::format("ros2.robots.r1.accept_unknown_age={}", is_accepted)});
        lab[1].fault = [&](ros2::StampedPose& pose) { pose.stamp = stamp_ahead == 0 ? 0 : pose.stamp + stamp_ahead; };
        CHECK(lab.moves(5) == is_accepted);
        if (!is_accepted) check_contains(lab[1].said, {"/r1/odom", "age is unknown", "accept_unknown_age"});
      }
    }
  }

  TEST_CASE("clocks that are set or apart hold nobody up, and are named") {
    for (const ros2::Nanoseconds shift :
         {-3600 * one_second, -9 * one_second / 10, 9 * one_second / 10, 3600 * one_second}) {
      Lab stepped;
      stepped.supervise();
      stepped.run(3);
      stepped[3].machine.clock_ahead += shift;
      stepped.run(1);
      stepped[3].machine.clock_ahead -= shift;
      CHECK(stepped.reaches(4, 0));
      check_contains(stepped[3].warned, {"clock was set by"});

      Lab skewed;
      skewed[3].machine.clock_ahead += shift;
      skewed.supervise();
      CHECK(skewed.reaches(4, 0));
      check_contains(skewed[3].warned + skewed[5].warned, {"the clock of", "synchronize"});
    }
  }

  TEST_CASE("a robot whose clock is wrong joins a fleet at the fleet's time, and no phase is skipped") {
    Lab lab({"leaders=[{agents: r1, input: [4, 0]}, {at: 600, agents: r1, input: [-9, 0]}]"});
    lab.supervise();
    lab.run(3);
    lab[3].machine.clock_ahead += 3600 * one_second;
    lab.start(3);
    CHECK(lab.reaches(4, 0));
    for (std::size_t number = 1; number <= 7; ++number) lab.start(number);
    lab.run(10);
    CHECK(lab.reaches(4, 0));
  }

  TEST_CASE("a stray message of any epoch leaves the fleet a leader") {
    for (const Epoch epoch : {2'000'000'000U, 0xEFFF'FFFFU, 0xF000'0000U, 0xFFFF'FFFFU}) {
      CAPTURE(epoch);
      Lab lab;
      lab.supervise();
      lab.run(3);
      const Vector position = ros2::position_of(lab[2].truth).head(2);
      const Packet stray =
          encode(sender_id("r2"), {{.sent_at = lab.desk.clock() + 1, .epoch = epoch}, position, position});
      lab.desk.open({"/lento/r2/message", ros2::MessageType::bytes, ros2::Direction::write, ros2::Delivery::newest})
          ->write(ros2::Bytes(stray.bytes().begin(), stray.bytes().end()));
      CHECK(lab.reaches(4, 0));
    }
  }

  TEST_CASE("messages that come later than the timeout make a robot stand") {
    Lab lab({"leaders.0.input=[500, 0]"});
    lab.run(3);
    lab.air.delay = [&](const Machine& from, const Machine&, const ros2::TopicOptions&) {
      return &from == &lab[5].machine ? one_second : 0;
    };
    lab.run(2);
    check_contains(lab[1].said, {"the messages of r5 are older"});
  }

  TEST_CASE("a base that does worse than it declares is slowed or stands, and one that does better is not") {
    for (const double lag : {0.0, 0.2, 1.0, 4.0}) {
      CAPTURE(lag);
      Lab lab(
          {"dynamics=discrete", "body={max_acceleration: 1, delay: 0.3, pose_error: 0.01}", "leaders.0.input=[9, 0]"});
      lab[1].base = demo::BaseModel({.acceleration = 2, .lag = lag, .noise = 0.002});
      lab.run(40);
      CHECK((lab[1].warned.find("does worse") != std::string::npos) == (lag > 0.3));
      if (lag < 0.3) CHECK(lab.is_at(9, 0));
    }
  }

  TEST_CASE("without a body, robots rest within the tolerance however noisy their poses") {
    Lab lab(without_bodies({}));
    for (unsigned seed = 0; LabRobot & robot : lab.robots) robot.base = demo::BaseModel({.noise = 0.001}, ++seed);
    REQUIRE(lab.reaches(4, 0));
    lab.run(20);
    CHECK_FALSE(lab.moves(60));
  }

  TEST_CASE(
      "a run predicts within twofold how soon a fleet with bodies forms, and the fleet's folder has its estimates") {
    const Scratch scratch;
    Scenario scenario = read_scenario(in_source("scenarios/fleet/fleet.yaml"));
    Lab lab{ros2::FleetPlan(scenario)};
    for (unsigned seed = 0; LabRobot & robot : lab.robots) robot.base = demo::BaseModel(demo::demo_base, ++seed);
    lab.supervise(scratch / "run");
    REQUIRE(lab.tell(ros2::Control::start).empty());
    REQUIRE(lab.moves(5));
    const ros2::Nanoseconds start = lab.air.now;
    REQUIRE(lab.reaches(4, 0));
    scenario.duration = 60;
    const double predicted = Simulation(scenario).run().phases[0].settling_time.value();
    CHECK(ros2::seconds_of(lab.air.now - start) > predicted / 2);
    CHECK(ros2::seconds_of(lab.air.now - start) < predicted * 2);
    CHECK(lab.supervisor.value().finish().closest_distance >= 0.4);
    check_contains(content_of(scratch / "run/estimates.csv"), {"time,agent,x0,x1\n0,r1,", ",r5,"});
  }

  TEST_CASE("no cycle handles a schedule, and a long one is followed") {
    Scenario scenario = Lab::scenario_with({});
    for (int row = 1; row <= 2000; ++row) scenario.leaders[0].path.push_back({0.005 * row, {0.001 * row, 0}});
    Lab lab{ros2::FleetPlan(scenario)};
    lab.supervise();
    lab.run(2);
    lab.send("command", "{input: [1, 1]}");
    CHECK(lab.reaches(1, 1));
    CHECK(lab.longest_text_in_cycle < 30);
  }
}

}  // namespace
}  // namespace lento::test
