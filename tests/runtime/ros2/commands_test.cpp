// --stop, --start, --waive and --goto, and what the nodes tell them.
#include "tests/runtime/ros2/lab.hpp"
#include "tests/support/helpers.hpp"

namespace lento::test {
namespace {

using enum ros2::Control;

/// As a fleet is by default, with all its nodes up.
struct WaitingLab : Lab {
  explicit WaitingLab(std::vector<std::string> settings = {})
      : Lab((settings.emplace_back("ros2.supervised="), settings)) {
    supervise();
    run(3);
  }

  void keep_from_the_desk(std::size_t number, double seconds) {
    air.delay = [this, number, until = ros2::seconds_of(air.now) + seconds](const Machine& from, const Machine& to,
                                                                            const ros2::TopicOptions&) {
      const bool is_cut =
          ros2::seconds_of(air.now) < until && (&from == &(*this)[number].machine || &to == &(*this)[number].machine);
      return is_cut ? std::nullopt : std::optional<ros2::Nanoseconds>(0);
    };
  }
};

TEST_SUITE("ros2") {
  TEST_CASE("nothing moves until it is started, and a start needs the supervisor") {
    WaitingLab lab;
    CHECK_FALSE(lab.moves(10));
    lab.supervisor.reset();
    check_contains(lab.tell(start), {"no supervisor", "not started"});
    lab.supervise();
    CHECK_FALSE(lab.moves(3));
    CHECK(lab.tell(start).empty());
    CHECK(lab.moves(0.2));
  }

  TEST_CASE("a stop and a start go on until each robot has confirmed, and else name the others") {
    for (const ros2::Control control : {stop, start}) {
      for (const double seconds_out_of_reach : {5, 100}) {
        WaitingLab lab({"leaders.0.input=[500, 0]"});
        const auto recorder =
            lab.desk.open({"/lento/control", ros2::MessageType::string, ros2::Direction::read, ros2::Delivery::queued});
        if (control == stop) REQUIRE(lab.tell(start).empty());
        lab.keep_from_the_desk(4, seconds_out_of_reach);
        const std::string failure = lab.tell(control);
        CHECK(failure.empty() == (seconds_out_of_reach < 10));
        if (!failure.empty()) check_contains(failure, {"not confirmed by r4 (not heard);"});
        if (failure.empty()) CHECK(lab.moves(4) == (control == start));
      }
    }
  }

  TEST_CASE("a stop that cannot read the scenario goes by how many robots the others say they are") {
    WaitingLab lab;
    const auto outcome = [&] {
      ros2::ControlSender sender({"/lento/", [] { return std::vector<std::string>(); }}, lab.desk, stop,
                                 [](ros2::Level, const std::string&) {});
      return lab.outcome_of(sender);
    };
    CHECK(outcome().empty());
    lab[2].node.reset();
    check_contains(outcome(), {"1 of the 7 robots"});
  }

  TEST_CASE("a start ends a stop from any clock, but none that comes after it began") {
    WaitingLab lab({"leaders.0.input=[500, 0]", "spacing=0"});
    lab.desk.clock_ahead += 3600 * ros2::one_second;
    REQUIRE(lab.tell(stop).empty());
    lab.desk.clock_ahead -= 3600 * ros2::one_second;
    lab[5].node.reset();  // So the start is repeated to its end.
    ros2::ControlSender sender(lab.address(), lab.desk, start, [](ros2::Level, const std::string&) {});
    std::int64_t tick = 0;
    const auto moves = [&] { return sender.cycle(++tick / 3) && !lab.all_stand(); };
    REQUIRE(lab.run(5, moves));
    lab.send("control", "stop");
    CHECK_FALSE(lab.run(4, moves));
  }

  TEST_CASE("diagnostics name each robot once a second, with why it stands, or that it drives or has arrived") {
    WaitingLab lab;
    const auto reader =
        lab.desk.open({"/diagnostics", ros2::MessageType::diagnostic, ros2::Direction::read, ros2::Delivery::queued});
    const auto said_by_r3 = [&] {
      std::vector<std::string> said;
      while (const auto sample = reader->take()) {
        const auto& diagnostic = std::get<ros2::Diagnostic>(*sample);
        if (diagnostic.hardware_id == "r3") said.push_back(std::to_string(diagnostic.level) + ' ' + diagnostic.message);
      }
      return said;
    };
    lab.run(3);
    CHECK(said_by_r3() == std::vector<std::string>(3, "1 standing: the fleet begins stopped; start it with --start"));
    REQUIRE(lab.tell(start).empty());
    lab.run(0.2);
    CHECK(said_by_r3().back() == "0 driving: it follows");
    lab.run(20);
    CHECK(said_by_r3().back() == "0 arrived: it is at its place");
  }

  TEST_CASE("goto ends once all are there, through a lossy radio, by a jump or a route, and with a turn") {
    for (const char* setting : {"seed=1", "ros2.goal_speed=0.5"}) {
      WaitingLab lab({setting});
      REQUIRE(lab.tell(start).empty());
      REQUIRE(lab.reaches(4, 0));
      lab.keep_from_the_desk(1, 2);
      CHECK(lab.go_to("-2, 1.5").empty());
      CHECK(lab.is_at(-2, 1.5));
      CHECK(lab.go_to("-2,1.5").empty());
      CHECK(lab.go_to("0,0,180").empty());
      CHECK(std::hypot(lab[4].truth.x - 1.8, lab[4].truth.y + 1.8) < 0.05);
    }
  }

  TEST_CASE("goto fails with who is not there and why, and leaves no goal behind that it has failed to send") {
    WaitingLab lab({"obstacles=[{at: [8.2, 1.8], radius: 0.3}]"});
    check_contains(lab.go_to("9,9"), {"not sent", "--start"});
    REQUIRE(lab.tell(start).empty());
    REQUIRE(lab.reaches(4, 0));
    check_contains(lab.go_to("10,0"), {"not reached by r4 (blocked"});
    check_contains(lab.go_to("1,2,3,4"), {"is no goal", "X,Y"});
    lab[6].is_stuck = true;
    check_contains(lab.go_to("12,0"), {"r6 (standing", "does not change"});
    lab.supervisor.reset();
    check_contains(lab.go_to("0,0"), {"no supervisor"});
  }

  TEST_CASE("a goal has the fleet's axes, and perhaps a turn") {
    CHECK(ros2::Goal::from("1,2,3", 2, {}).turn == 3);
    CHECK(ros2::Goal::from("1,2,3", 3, {}).input == Value{1, 2, 3});
    for (const char* text : {"", "1", "1,", "1,2,", "1;2", "nan,1", "1,2,inf", "1e99,0", "x,y"})
      check_contains(refusal_of([&] { static_cast<void>(ros2::Goal::from(text, 2, {"--goto"})); }),
                     {"--goto", "no goal"});
  }
}

}  // namespace
}  // namespace lento::test
