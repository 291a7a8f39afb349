#include <numbers>

#include <fmt/format.h>

#include "runtime/analysis/calibrate/calibrate.hpp"
#include "tests/support/helpers.hpp"
#include "tests/support/step_recordings.hpp"

namespace lento::test {
namespace {

constexpr demo::BaseTraits lagging_wheels{1, 3, 0.1, 0.2, 0, 0, 0.002};

TEST_SUITE("analysis") {
  TEST_CASE("a base with a plain lag gets its true delay and a little more, and its noise") {
    const Body body = calibrate(record_steps(lagging_wheels, 0.5, 0)).body;
    CHECK((body.delay >= 0.3 && body.delay <= 0.35));
    CHECK(body.max_acceleration == doctest::Approx(0.8).epsilon(0.05));
    CHECK(body.pose_error == doctest::Approx(0.007).scale(0).epsilon(0.2));
  }

  TEST_CASE("an integral term, which leaves no lag at a steady speed, gets a delay that covers its overshoot") {
    const Calibration found =
        calibrate(record_steps({.lag = 1 / 1.8, .noise = 0.002, .integral = 0.4, .tilt_lag = 0.13}, 0.5, 0));
    CHECK(found.drive.loop.integral == doctest::Approx(0.4).epsilon(0.05));
    CHECK((found.body.delay >= 0.6 && found.body.delay <= 0.75));
    CHECK(found.body.pose_error > 0.015);
  }

  TEST_CASE("a sluggish turn limits the acceleration") {
    demo::BaseTraits traits = lagging_wheels;
    traits.turn_acceleration = 1;
    CHECK(calibrate(record_steps(traits, 0.5, 1.5)).body.max_acceleration ==
          doctest::Approx(0.24).scale(0).epsilon(0.02));
  }

  TEST_CASE("the body does not go by how the times were rounded") {
    for (const demo::BaseTraits& traits :
         {demo::BaseTraits{.latency = 0.02, .lag = 0.66, .noise = 0.0016, .integral = 1e-9, .tilt_lag = 0.06},
          {.acceleration = 0.4, .latency = 0.11, .lag = 0.03, .noise = 0.001},
          {.acceleration = 1.4, .latency = 0.03, .noise = 0.005},
          {.acceleration = 3, .latency = 0.19, .lag = 0.05, .noise = 0.0015}}) {
      constexpr double epoch_nanoseconds = 1767e15;
      StepRecording recording = record_steps(traits, 0.65, 0);
      const Body plain = calibrate(recording).body;
      for (Response::Sample& sample : recording.drive.samples)
        sample.time = (epoch_nanoseconds + sample.time * 1e9 - epoch_nanoseconds) / 1e9;
      const Body other = calibrate(recording).body;
      CHECK(std::abs(other.max_acceleration - plain.max_acceleration) < 0.005);
      CHECK(std::abs(other.delay - plain.delay) < 0.015);
    }
  }

  TEST_CASE("PlotJuggler's export gives the body of the plain table, along any line and however it names the turn") {
    const StepRecording plain = record_steps(lagging_wheels, 0.5, 1.5);
    const Body expected = calibrate(plain).body;
    const auto check_export = [&](const std::string& twist, const std::string& turn_names, double line,
                                  const auto& turn_cells) {
      CAPTURE(turn_names);
      std::string text = fmt::format(
          "__time,/tb/battery/voltage,{0}/angular/z,{0}/linear/x,{0}/linear/y,/tb/odom/twist/twist/linear/x,"
          "/tb/odom/pose/covariance/[0;0],/tb/odom/pose/pose/position/x,/tb/odom/pose/pose/position/y,{1}\n"
          "1766999990.0,12.1,,,,,,,,\n",
          twist, turn_names);
      for (std::size_t index = 0; index < plain.drive.samples.size(); ++index) {
        const auto [time, speed, way] = plain.drive.samples[index];
        const Response::Sample turn = plain.turn.value().samples[index];
        // As from a keyboard, nothing is sent before the first step.
        if (time > 5) text += fmt::format("{:.6f},,{},{},0,,,,,\n", 1767e6 + time, turn.command, speed);
        text += fmt::format("{:.6f},,,,,9,0,{},{},{}\n", 1767e6 + time + 1e-4 * static_cast<double>(index % 2),
                            5 + way * std::cos(line), way * std::sin(line) - 2,
                            turn_cells(std::remainder(turn.position + line, 2 * std::numbers::pi)));
      }
      const Scratch scratch;
      const StepRecording read = read_step_recording(written(scratch / "export.csv", text));
      const Calibration found = calibrate(read);
      check_contains(read.notes.at(0), {twist, "/tb/odom/pose/pose/position/x"});
      CHECK(found.turn.value().loop.gain == doctest::Approx(1).epsilon(0.005));
      CHECK(std::abs(found.body.max_acceleration - expected.max_acceleration) < 0.01);
      CHECK(std::abs(found.body.delay - expected.delay) < 0.015);
    };
    const std::string orientation = "/tb/odom/pose/pose/orientation/";
    check_export("/tb/cmd_vel", orientation + "yaw", 0, [](double yaw) { return yaw; });
    check_export("/tb/cmd_vel/twist", orientation + "yaw_deg", 2.5,
                 [](double yaw) { return yaw * 180 / std::numbers::pi; });
    check_export("/tb/cmd_vel", fmt::format("{0}w,{0}yaw,{0}z", orientation), -std::numbers::pi / 2,
                 [](double yaw) { return fmt::format("{},,{}", std::cos(yaw / 2), std::sin(yaw / 2)); });
  }

  TEST_CASE("a command between two poses keeps its time") {
    const Scratch scratch;
    const std::vector<Response::Sample> samples =
        read_step_recording(written(scratch / "steps.csv", "time,command,x\n1,,2\n1.05,0.5,\n1.1,0.5,\n1.2,,6\n9,0,\n"))
            .drive.samples;
    REQUIRE(samples.size() == 3);
    CHECK(Eigen::Vector3d(samples[1].time, samples[1].command, samples[1].position)
              .isApprox(Eigen::Vector3d(0.05, 0.5, 3)));
  }

  TEST_CASE("among several topics cmd_vel and odom are taken, and any other choice is the user's") {
    const Scratch scratch;
    const auto read = [&](const std::string& last_topic, const StepTopics& topics) {
      const std::string text =
          "__time,/a/cmd_vel_nav/linear/x,/a/cmd_vel/linear/x,/a/amcl_pose/pose/pose/position/x,"
          "/a/odom/pose/pose/position/x," +
          last_topic + "/position/x\n0,1,2,3,4,5\n";
      const Response::Sample first =
          read_step_recording(written(scratch / "steps.csv", text), topics).drive.samples.at(0);
      return std::pair(first.command, first.position);
    };
    CHECK(read("/mocap/pose", {}) == std::pair(2.0, 4.0));
    CHECK(read("/mocap/pose", {"a/cmd_vel_nav", "/mocap"}) == std::pair(1.0, 5.0));
    CHECK(read("/b/odom/pose/pose", {.pose = "/b"}) == std::pair(2.0, 5.0));
    check_contains(refusal_of([&] { read("/b/odom/pose/pose", {}); }), {"several topics", "--pose", "/b/odom"});
    check_contains(refusal_of([&] { read("/mocap/pose", {"/a/cmd"}); }),
                   {"no topic '/a/cmd'", "--command", "/a/cmd_vel_nav"});
  }

  TEST_CASE("a recording that cannot tell is refused with the cause") {
    using Sample = Response::Sample;
    const auto refusal = [](const std::function<void(Sample&)>& spoil, double noise = 0.002) {
      demo::BaseTraits traits = lagging_wheels;
      traits.noise = noise;
      StepRecording recording = record_steps(traits, 0.5, 0);
      recording.drive.samples.resize(360);
      std::ranges::for_each(recording.drive.samples, spoil);
      return refusal_of([&] { static_cast<void>(calibrate(recording)); });
    };
    check_contains(refusal([](Sample& sample) { sample.command = 0; }), {"steps.csv", "no sudden stop"});
    check_contains(refusal([](Sample& sample) { sample.command = sample.time > 6 ? 0.5 : 0; }), {"no sudden stop"});
    check_contains(
        refusal([](Sample& sample) { sample.command = std::max(0.5 - std::abs(sample.time - 7) / 10, 0.0); }),
        {"no sudden stop"});
    check_contains(refusal([](Sample& sample) { sample.position = 0; }), {"x moves at"});
    check_contains(refusal([](Sample& sample) { sample.position *= -1; }), {"x moves at"});
    check_contains(refusal([](Sample& sample) { sample.position *= 100; }), {"x moves at", "meters"});
    check_contains(refusal([](Sample& sample) { sample.position += sample.time > 8 && sample.time < 9 ? 0.4 : 0; }),
                   {"does not follow"});
    check_contains(refusal([](Sample&) {}, 0.2), {"at rest"});
  }

  TEST_CASE("the columns of a recording go by their names and units, and none is guessed") {
    const Scratch scratch;
    const auto read = [&](std::string_view text) { return read_step_recording(written(scratch / "steps.csv", text)); };
    const StepRecording found =
        read("yaw (deg);battery;x_mm;Command (m/s);turn_command;time_ms\n179;9;0;0;1;5000\n-179;9;20;0,5;0;5100\n");
    const Response::Sample last = found.drive.samples.at(1);
    CHECK(Eigen::Vector3d(last.time, last.command, last.position).isApprox(Eigen::Vector3d(0.1, 0.5, 0.02)));
    CHECK(found.turn.value().samples.at(1).position == doctest::Approx(3.159).epsilon(1e-3));
    check_contains(found.notes.at(0), {"not used", "battery"});
    const auto refusal = [&](std::string_view text) { return refusal_of([&] { read(text); }); };
    check_contains(refusal("0,0,0\n0.1,0,0\n"), {"no column time", "time,command,x"});
    check_contains(refusal("time,speed,x\n0,0,0\n"), {"steps.csv:1", "no column command"});
    CHECK(read("time,command [cm/s],x\n0,50,0\n").drive.samples.at(0).command == 0.5);
    check_contains(refusal("time,command [%],x\n0,50,0\n"), {"'%' is not a known unit", "m/s"});
    check_contains(refusal("time,command,x\n0,0,\n"), {"'x'", "no pose"});
    check_contains(refusal("time,command,x,pos_x\n0,0,0,0\n"), {"means the same"});
    check_contains(refusal("time,command,x,turn_command\n0,0,0,1\n"), {"no column yaw"});
    check_contains(refusal("time,command,x\n0,0,0\n0.1,0,0\n0.1,0,0\n"), {"steps.csv:4", "does not rise"});
    check_contains(refusal("time,command,x\n0,0,0\n0.2,1,\n0.1,,0\n"), {"steps.csv:4", "does not rise"});
    check_contains(refusal("time,command,x\n0,0,0\n0.2,1,\n0.4,,0\n"), {"steps.csv:4", "since the pose before"});
    check_contains(refusal("time,command,x\n0,0,0\n50,0,0\n"), {"steps.csv:3", "time_ms"});
    check_contains(refusal("time,command,x\n0,0,0\n0.1,0,inf\n"), {"steps.csv:3", "inf"});
  }
}

}  // namespace
}  // namespace lento::test
