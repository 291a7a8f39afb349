#include "runtime/analysis/run_folder.hpp"
#include "tests/support/helpers.hpp"
#include <lento/runtime/actors/run.hpp>
#include <lento/runtime/engine/simulation.hpp>

namespace lento::test {
namespace {

Scenario bodies_with(std::vector<std::string> settings) {
  settings.insert(settings.begin(), {"network.agents=9", "leaders.0.path=[]", "duration=30"});
  return example_with("swarm_travels.yaml", settings);
}

Scenario points_with(std::vector<std::string> settings) {
  settings.insert(settings.begin(), {"body=", "dynamics=continuous"});
  return bodies_with(settings);
}

TEST_SUITE("engine") {
  TEST_CASE("bodies give the same bytes in a loop, on threads and on processes, and their folder runs again") {
    const Scratch scratch;
    const Scenario scenario =
        bodies_with({"body={max_acceleration: 1, delay: 0.1, pose_error: 0.02}", "timing=free", "duration=8",
                     "faults={loss: 0.3, skip: 0.1, delay: [0, 3], events: [{at: 3, crash: 4}, {at: 5, restart: 4}]}",
                     "ros2={base: holonomic, robots: {2: {base: differential, pose_topic: p, body: {delay: 0.3}}}}"});
    Simulation(scenario, {.out = scratch / "loop"}).run();
    run(scenario, {.out = scratch / "threads"});
    run(read_scenario(scratch / "loop/scenario.yaml"),
        {.out = scratch / "processes", .processes = 2, .worker_program = LENTO_PROGRAM});
    for (const char* name : {"states.csv", "estimates.csv", "links.csv"}) {
      CHECK((content_of(scratch / "loop" / name) == content_of(scratch / "threads" / name)));
      CHECK((content_of(scratch / "loop" / name) == content_of(scratch / "processes" / name)));
    }
  }

  TEST_CASE("bodies that travel steadily have no error, on any radio") {
    for (const char* faults : {"faults={}", "faults={loss: 0.3, delay: [0, 3]}"}) {
      Simulation simulation(bodies_with(
          {"start={}", "timing=free", faults, "body.delay=0.2", "leaders.0.path=[{at: 100, input: [20, 0]}]"}));
      simulation.step(400);
      CHECK(simulation.states().col(8).isApprox(Eigen::Vector2d(6, 2), 1e-4));
    }
  }

  TEST_CASE("a body that loses its leader goes on to the place that it last knew") {
    Simulation simulation(
        bodies_with({"start={}", "timing=free", "leaders.0.input=[5, 0]", "faults.events=[{at: 2, crash: 1}]"}));
    simulation.run();
    CHECK(simulation.states().col(8).isApprox(Eigen::Vector2d(7, 2), 1e-3));
  }

  TEST_CASE("a body that makes no sense is refused with the cause") {
    const auto refusal = [](const std::vector<std::string>& settings) {
      return refusal_of([&] { static_cast<void>(make_plan(bodies_with(settings))); });
    };
    check_contains(refusal({"max_speed=", "spacing="}), {"body", "speed limit"});
    check_contains(refusal({"body.pose_error=0.31"}), {"have places", "pose_error of 0.31"});
    check_contains(refusal({"body.delay=-1"}), {"body.delay"});
    check_contains(refusal({"body.delay=200"}), {"body.delay", "in seconds"});
    check_contains(refusal({"body.max_acceleration=0"}), {"body.max_acceleration"});
    check_contains(refusal({"body=", "dynamics=continuous", "ros2.robots.2.body.delay=1"}), {"all agents have a body"});
    CHECK(make_plan(bodies_with({"selection="})).rules.selection == Selection::lag);
  }

  TEST_CASE("a source that leaves the range cuts nobody off who has another") {
    int cut_off = 0;
    const Observer count{.on_event = [&](const Event& event) { cut_off += event.kind == EventKind::cut_off ? 1 : 0; }};
    for (const char* gap : {"1.3", "1.4", "1.45"}) {
      const std::string line = std::string("{shape: line, gap: ") + gap + '}';
      Simulation(points_with({"network.agents=3", "start=" + line, "formation=" + line,
                              "leaders.0.path=[{at: 30, input: [9, 0]}]"}),
                 {.observer = count})
          .run();
    }
    CHECK(cut_off == 0);
  }

  TEST_CASE("points go round a wreck that was far off at the crash, and two with one goal come to rest") {
    const std::vector<std::string> pair{
        "network.agents=2",        "start=",      "formation=", "initial={1: [0, 0], 2: [6, 0]}",
        "leaders.0.agents=[1, 2]", "duration=150"};
    Scenario wrecked = points_with(pair);
    wrecked.offsets = {{"1", {9, 0}}, {"2", {6, 0}}};
    wrecked.timing = Timing::free;
    wrecked.faults.events = {{1, FaultKind::crash, "2"}};
    const Summary summary = Simulation(wrecked).run();
    CHECK(summary.closest_distance >= 0.4);
    CHECK(summary.phases[0].settling_time);

    Scenario rivals = points_with(pair);
    rivals.leaders[0].inputs = {{"2", {0, 0.01}}};
    Simulation simulation(rivals);
    simulation.step(2800);
    const Eigen::MatrixXd before = simulation.states();
    simulation.step(100);
    CHECK((simulation.states() - before).norm() < 0.02);
  }

  TEST_CASE("a body that those at rest have boxed in asks for room, and gets through") {
    // It starts between four that stand in their places, too near together to pass.
    Scenario boxed = bodies_with({"network.agents=5", "body={max_acceleration: 1, pose_error: 0.04}", "tolerance=0.1"});
    boxed.offsets = {{"1", {0, 0}}, {"2", {0.8, 0}}, {"3", {0, 0.8}}, {"4", {0.8, 0.8}}, {"5", {3, 0.4}}};
    boxed.initial.agents = boxed.offsets;
    boxed.initial.agents["5"] = {0.4, 0.4};
    CHECK(Simulation(boxed).run().phases[0].settling_time);
  }

  TEST_CASE("a swarm too dense for any memory is refused at once") {
    const Scenario dense = points_with({"network.agents=300000", "spacing=", "start=", "formation="});
    check_contains(refusal_of([&] { static_cast<void>(make_plan(dense)); }), {"network.range", "spread them out"});
  }
}

}  // namespace
}  // namespace lento::test
