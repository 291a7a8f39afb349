#include "runtime/ros2/fleet/stop_topic.hpp"
#include "tests/runtime/ros2/lab.hpp"
#include "tests/support/helpers.hpp"

namespace lento::test {
namespace {

using ros2::one_second;

/// Its robots always want to move.
struct DrivingLab : Lab {
  explicit DrivingLab(const std::string& setting = "seed=1") : Lab({"leaders.0.input=[500, 0]", setting}) {}
};

TEST_SUITE("ros2") {
  TEST_CASE("an old resume that a node reads late ends no newer stop, whatever its stamp says") {
    for (const bool was_stopped : {false, true}) {
      for (const int clock_step : {0, -60}) {
        DrivingLab lab;
        lab.supervise();
        lab.run(3);
        if (was_stopped) lab.send("control", "stop");
        lab.run(1);
        lab[3].is_suspended = true;
        lab.send("control", "resume");
        lab.run(1);
        lab.desk.clock_ahead += clock_step * one_second;
        lab.send("command", "stop");
        lab.run(1);
        lab[3].is_suspended = false;
        lab.cycle();
        CHECK_FALSE(lab.moves(5));
        check_contains(lab[3].warned, {"a start is ignored", "older than the stop"});
      }
    }
  }

  TEST_CASE("a resume that the network has held back ends no newer stop") {
    DrivingLab lab;
    Machine console(lab.air);
    const auto control =
        console.open({"/lento/control", ros2::MessageType::string, ros2::Direction::write, ros2::Delivery::queued});
    lab.air.delay = [&](const Machine& from, const Machine&, const ros2::TopicOptions&) {
      return &from == &console ? 4 * one_second : 0;
    };
    lab.run(3);
    control->write("resume");
    lab.run(1);
    lab.send("control", "stop");
    lab.cycle();
    CHECK_FALSE(lab.moves(6));
  }

  TEST_CASE("a stop holds whatever its sender's clock says, and that sender can end it") {
    DrivingLab lab;
    lab.run(3);
    for (const ros2::Nanoseconds hours : {0, 5, -9, 2}) {
      lab.desk.clock_ahead += hours * 3600 * one_second;
      lab.send("control", hours == 2 ? "halt!" : "stop");
      lab.cycle();
      CHECK_FALSE(lab.moves(1));
      lab.send("control", "resume");
      CHECK(lab.moves(0.1));
    }
  }

  TEST_CASE("a stop that only a part of the fleet has heard outlasts the resume of the other part") {
    DrivingLab lab;
    lab.run(3);
    const auto cut_off = [&](const Machine* one, const Machine* from_desk) {
      lab.air.delay = [&, one, from_desk](const Machine& from, const Machine& to, const ros2::TopicOptions&) {
        const bool works = &from == &lab.desk ? (&to == one) == (from_desk == one) : (&from == one) == (&to == one);
        return works ? std::optional<ros2::Nanoseconds>(0) : std::nullopt;
      };
    };
    cut_off(&lab[5].machine, nullptr);
    lab.desk.clock_ahead += 60 * one_second;
    lab.send("control", "stop");
    lab.run(1);
    lab.send("control", "resume");
    REQUIRE(lab.moves(1));
    cut_off(&lab[5].machine, &lab[5].machine);
    lab.desk.clock_ahead -= 60 * one_second;
    lab.send("control", "stop");
    lab.run(1);
    lab.air.delay = {};
    lab.run(0.2);
    CHECK_FALSE(lab.moves(3));
  }

  TEST_CASE("the word that ends a stop waives no guard, and the summary names who was left out") {
    for (const char* word : {"start", "resume"}) {
      for (const char* topic : {"control", "command"}) {
        const Scratch scratch;
        DrivingLab lab("ros2.supervised=true");
        lab[5].node.reset();
        lab.supervise(scratch / "run");
        lab.run(7);
        lab.send(topic, word);
        CHECK_FALSE(lab.moves(3));
        check_contains(lab[1].warned, {"cannot keep clear of r5"});
        check_contains(content_of(scratch / "run/events.jsonl"), {"not heard: r5"});
        lab.send(topic, word);
        CHECK_FALSE(lab.moves(2));
        lab.send(topic, "waive");
        CHECK(lab.moves(0.7));
        CHECK(lab.supervisor.value().finish().unlocated == std::vector<std::string>{"r5"});
      }
    }
  }

  TEST_CASE("a stop finds its topic whatever else is wrong with the scenario") {
    const Scratch scratch;
    std::string said;
    const auto topic = [&](const std::string& text, const std::vector<std::string>& settings = {}) {
      std::ofstream(scratch / "fleet.yaml") << text;
      return ros2::prefix_for_stop(scratch / "fleet.yaml", settings, "/here",
                                   [&](ros2::Level, const std::string& note) { said = note; });
    };
    CHECK(topic("{network: missing.csv, wrong: 1, ros2: {topic_prefix: /lab, cmd_vel_topic: cmd_vel}}") == "/lab/");
    CHECK(topic("ros2: {topic_prefix: lab}") == "/here/lab/");
    CHECK(topic("ros2: {topic_prefix: /lab}", {"ros2.topic_prefix=/other"}) == "/other/");
    CHECK(said.empty());
    CHECK(topic("network: [[\n# topic_prefix: /old\nros2: {topic_prefix: '/lab', base: 1}") == "/lab/");
    check_contains(said, {"the stop goes out", "not valid YAML"});
    CHECK(topic("# R\xE4ume\r\nros2:\r\n  topic_prefix: /lab\r\n") == "/lab/");
    check_contains(said, {"the stop goes out", "UTF-8"});
    CHECK(topic("ros2: {topic_prefix: /9 x}", {"no assignment"}) == "/lento/");
    CHECK(ros2::prefix_for_stop(scratch / "missing.yaml", {}, "/", [](ros2::Level, const std::string&) {}) ==
          "/lento/");
  }
}

}  // namespace
}  // namespace lento::test
