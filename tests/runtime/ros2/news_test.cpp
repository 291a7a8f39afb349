#include "tests/runtime/ros2/lab.hpp"
#include "tests/support/helpers.hpp"

namespace lento::test {
namespace {

/// The demo's fleet with its bodies and its `send`, on a radio that counts packets.
struct QuietLab : Lab {
  explicit QuietLab(std::vector<std::string> settings = {}) : Lab(with_news(std::move(settings))) {
    air.delay = [this](const Machine&, const Machine&, const ros2::TopicOptions& topic) {
      if (topic.type == ros2::MessageType::bytes) ++packets;
      return 0;
    };
  }

  static std::vector<std::string> with_news(std::vector<std::string> settings) {
    settings.insert(settings.begin(),
                    {"send={every: 0.2, within: 0.01}", "body={max_acceleration: 1}", "dynamics=discrete"});
    return settings;
  }

  [[nodiscard]] std::size_t readers_of(const std::string& topic) { return air.ends[topic].size() - 1; }

  int packets = 0;
};

TEST_SUITE("ros2") {
  TEST_CASE("robots that send only news form up, and at rest send a tenth of the packets") {
    QuietLab lab;
    REQUIRE(lab.reaches(4, 0));
    CHECK(lab.closest >= 0.4);
    lab.run(5);
    lab.packets = 0;
    lab.run(10);
    CHECK(lab.packets == 7 * 6 * 500 / 10);
    for (const LabRobot& robot : lab.robots) CHECK(robot.warned.find("silent") == std::string::npos);
  }

  TEST_CASE("a robot takes the news of one that is far off only while it keeps that one") {
    QuietLab lab({"network.links=[[r1, r2], [r2, r1], [r2, r3], [r1, r4], [r1, r5], [r1, r6], [r1, r7]]",
                  "ros2.robots.r2.origin.y=50", "offsets.r2=[0, 50]"});
    lab.run(10);
    CHECK(lab.readers_of("/lento/r2/message") == 6);
    CHECK(lab.readers_of("/lento/r2/news") == 1);
    CHECK(lab.readers_of("/lento/r7/news") == 5);
  }

  TEST_CASE("a stop, and the silence of a supervisor, take no longer to tell with send") {
    const auto cycles_to_stand = [](const std::string& send, bool by_word) {
      QuietLab lab({send, "leaders.0.input=[500, 0]", "ros2.supervised=true"});
      lab.supervise();
      lab.run(2);
      lab.send("control", "start");
      lab.run(5);
      REQUIRE_FALSE(lab.all_stand());
      const std::int64_t before = lab.tick;
      if (by_word) lab.send("control", "stop");
      lab.is_supervisor_suspended = true;
      REQUIRE(lab.run(5, [&] { return lab.all_stand(); }));
      return lab.tick - before;
    };
    for (const bool by_word : {true, false})
      CHECK(cycles_to_stand("send.every=1", by_word) == cycles_to_stand("send=", by_word));
  }

  TEST_CASE("a robot that is cut off from quiet ones stands, and the supervisor tells the lost one from the quiet") {
    const Scratch scratch;
    QuietLab lab;
    lab.supervise(scratch / "run");
    REQUIRE(lab.reaches(4, 0));
    lab.air.delay = [&](const Machine& from, const Machine& to, const ros2::TopicOptions&) {
      return &from == &lab[3].machine || &to == &lab[3].machine ? std::nullopt : std::optional(0);
    };
    lab.run(1.4);
    check_contains(lab[3].said, {"hears no other robot"});
    CHECK(!lab[1].said.starts_with("standing"));
    CHECK(lab.supervisor->finish().phases.back().crashed_agents == std::vector<std::string>{"r3"});
  }

  TEST_CASE("quiet robots catch up with a clock that is ahead") {
    QuietLab lab({"send.every=0.5"});
    lab[2].machine.clock_ahead += 5 * ros2::one_second;
    lab.air.delay = [&](const Machine& from, const Machine& to, const ros2::TopicOptions&) {
      const bool is_apart = lab.air.now < 8 * ros2::one_second && (&from == &lab[2].machine || &to == &lab[2].machine);
      return is_apart ? std::nullopt : std::optional(0);
    };
    lab.start(2);
    CHECK(lab.reaches(4, 0));
    check_contains(lab[1].warned, {"the clock of 'r2'"});
  }

  TEST_CASE("a timeout that a few lost heartbeats would pass is refused on robots") {
    check_contains(refusal_of([] { const QuietLab lab({"timeout=0.5"}); }), {"timeout", "quiet robot", "send.every"});
  }
}

}  // namespace
}  // namespace lento::test
