#include <fmt/format.h>

#include "runtime/analysis/run_folder.hpp"
#include "tests/support/helpers.hpp"
#include <lento/runtime/engine/simulation.hpp>

namespace lento::test {
namespace {

Scenario pair_with(const std::vector<std::string>& settings) {
  return parse_scenario("together.yaml", R"(
network: {agents: 2, range: 2.5}
body: {max_acceleration: 1, delay: 0.2, pose_error: 0.02}
max_speed: 0.5
spacing: 0.4
tolerance: 0.1
duration: 60
leaders: [{agents: [1], input: [0, 0]}]
)",
                        options_with(settings));
}

bool settles(const Scenario& scenario) { return Simulation(scenario).run().phases.back().settling_time.has_value(); }

/// Nine in a grid, whose path leads through a door that is one body wide.
Scenario queue_with(std::vector<std::string> settings) {
  settings.insert(settings.begin(),
                  {"network.agents=9", "start={gap: 0.8, at: [-1.6, -0.8]}", "formation={gap: 0.8, at: [-1.6, -0.8]}",
                   "obstacles=[{wall: [[1, -9], [1, -0.3]]}, {wall: [[1, 0.3], [1, 9]]}]", "duration=80",
                   "leaders=[{agents: [6], input: [0, 0], wait: 1.5, path: {points: [[9, 0]], speed: 0.45}}]"});
  return pair_with(settings);
}

/// Bodies in front of a corridor that is one body wide, and their places in it, of which the first is the nearest.
Scenario dead_end_with(std::vector<std::string> settings) {
  settings.insert(settings.begin(),
                  {"network.agents=6", "start={shape: line, gap: 0.7, at: [-1, 0], turn: 180}",
                   "formation={shape: line, gap: 0.6, at: [0.5, 0]}",
                   "obstacles=[{wall: [[0, 9], [0, 0.35], [4, 0.35], [4, -0.35], [0, -0.35], [0, -9]]}]"});
  return pair_with(settings);
}

TEST_SUITE("engine") {
  TEST_CASE("a body that a pillar parts from its leader goes to its place at the path's end, turned as it is there") {
    const std::string path = "leaders.0.path=[{at: 50, input: [15, 0], turn: 0}, {at: 55, turn: 180}]";
    Scenario scenario =
        pair_with({"initial={1: [0, 0.4], 2: [0, -0.4]}", "offsets={1: [0, 0.4], 2: [0, -0.4]}",
                   "obstacles=[{at: [5, 0], radius: 2}]", "timing=free", path, "faults.events=[{at: 22, crash: 1}]"});
    std::vector<EventKind> events;
    Simulation simulation(scenario,
                          {.observer = {.on_event = [&](const Event& event) { events.push_back(event.kind); }}});
    simulation.run();
    CHECK(std::ranges::count(events, EventKind::split) > 0);
    CHECK((simulation.states().col(1) - Eigen::Vector2d(15, 0.4)).norm() < 0.05);

    scenario.own.law = [](const Me& me) { return Vector(Vector::Zero(me.state.size())); };
    Simulation still(scenario);
    still.run();
    CHECK(still.states().row(0).maxCoeff() < 0.05);
  }

  TEST_CASE("a path waits for the queue at a door, under every rule, and the folder tells how the input went") {
    for (const std::string selection : {"lag", "probe"}) {
      const Scratch scratch;
      const Summary summary = run(queue_with({"selection=" + selection}), {.out = scratch / "threads"});
      const PhaseSummary& phase = summary.phases[0];
      CHECK(phase.settling_time);
      CHECK(phase.waited > 1);
      CHECK(content_of(scratch / "threads/events.jsonl").find("split") == std::string::npos);

      // The leader's estimate is the input as it really went.
      const RunFolder folder(scratch / "threads");
      StatesReader estimates(folder.path, folder.plan.network(), 2, files::estimates);
      double greatest = 0;
      for (Frame frame; estimates.next(frame);) {
        const double input = folder.held_at(folder.plan.phases[0], frame.time).leaders[0].input[0];
        greatest = std::max(greatest, std::abs(states_of(frame, 2)(0, 5) - input));
      }
      CHECK(greatest < 0.05);

      run(read_scenario(scratch / "threads/scenario.yaml"),
          {.out = scratch / "processes", .processes = 2, .worker_program = LENTO_PROGRAM});
      for (const std::string name : {"states.csv", "input.csv"})
        CHECK((content_of(scratch / ("threads/" + name)) == content_of(scratch / ("processes/" + name))));
    }
  }

  TEST_CASE("leaders share the time that is lost, whichever of them dies or starts over") {
    for (const char* events : {"[{at: 12, crash: 6}]", "[{at: 12, crash: 4}, {at: 14, restart: 4}]"}) {
      Simulation simulation(
          queue_with({"leaders.0.agents=[4, 6]", "timing=free", "faults.loss=0.2", "obstacles=[]",
                      "ros2.base=holonomic", "ros2.robots.1.max_speed=0.25", fmt::format("faults.events={}", events)}));
      // The slowest has come 4 m by then, and the path would have come 7.2 m.
      simulation.step(320);
      CHECK(simulation.states().row(0).maxCoeff() < 5.6);
      CHECK(simulation.run().phases[0].settling_time);
    }
  }

  TEST_CASE("a path waits neither for a wreck nor for long for one that gets nowhere, and the next phase is on time") {
    const Summary wreck =
        Simulation(queue_with({"obstacles=[]", "timing=free", "faults.events=[{at: 3, crash: 1}]"})).run();
    CHECK(wreck.phases[0].waited == 0);
    // The third is shut in a closet by the wreck of the second.
    const Summary stuck =
        Simulation(pair_with({"network.agents=3", "initial={1: [0, 0], 2: [-1, 0], 3: [-2, 0]}",
                              "offsets={2: [-1, 0], 3: [-2, 0]}", "timing=free", "faults.events=[{at: 0, crash: 2}]",
                              "obstacles=[{wall: [[-1, 0.4], [-2.5, 0.4], [-2.5, -0.4], [-1, -0.4]]}]",
                              "network.range=20", "leaders.0.wait=1", "leaders.0.path={points: [[9, 0]], speed: 0.4}"}))
            .run();
    CHECK(stuck.phases[0].waited > 10);
    CHECK(stuck.phases[0].waited < 25);
    Scenario scenario = queue_with({});
    scenario.leaders.push_back({.at = 15, .agents = {"6"}, .input = {-3, 0}, .reselect = false});
    const Summary switched = Simulation(scenario).run();
    CHECK(switched.phases[0].waited > 0);
    CHECK(switched.phases[1].at == 15);
    CHECK(switched.phases[1].waited == 0);
  }

  TEST_CASE("a wait that could not work is refused") {
    const auto refusal = [](const std::vector<std::string>& settings) {
      return refusal_of([&] { static_cast<void>(make_plan(pair_with(settings))); });
    };
    check_contains(refusal({"leaders.0.wait=-1"}), {"leaders.0.wait", "-1"});
    check_contains(refusal({"leaders.0.wait=0.05", "formation={gap: 1}"}), {"rest at their places", "0.08"});
    check_contains(refusal({"leaders.0.wait=1", "body=", "formation={gap: 1}"}), {"needs a body"});
    check_contains(refusal({"leaders.0.wait=1", "network={links: [[1, 2]]}", "formation={gap: 1}"}),
                   {"flow back", "--two-way"});
  }

  TEST_CASE("two sides take turns in a corridor, also on a bad radio") {
    const std::string walls =
        "obstacles=[{wall: [[-1, 9], [-1, 0.35], [1, 0.35], [1, 9]]}, {wall: [[-1, -9], [-1, -0.35], [1, -0.35], [1, "
        "-9]]}]";
    for (const char* radio : {"{}", "{loss: 0.2, delay: [0, 2]}"}) {
      CHECK(settles(pair_with({walls, "network={agents: 4, range: 9}", "timing=free", fmt::format("faults={}", radio),
                               "initial={1: [-2, 0.4], 2: [-2, -0.4], 3: [2, 0.4], 4: [2, -0.4]}",
                               "offsets={1: [2, 0.4], 2: [2, -0.4], 3: [-2, 0.4], 4: [-2, -0.4]}"})));
    }
  }

  TEST_CASE("a wreck in a door is gone round at once, and one that only stands there once the wait is the longer") {
    const auto time_past = [](const std::string& hindrance, double far_door) {
      Simulation simulation(pair_with(
          {"initial={1: [-2, 0], 2: [0, 0]}", "offsets={1: [2, 0], 2: [0, 0]}", "timing=free", "duration=200",
           "ros2.base=holonomic", hindrance,
           fmt::format("obstacles=[{{wall: [[0, -30], [0, -0.4]]}}, {{wall: [[0, 0.4], [0, {}]]}}]", far_door)}));
      while (simulation.states()(1, 0) < 1 && simulation.step()) {
      }
      const double left_at = simulation.time();
      simulation.run();
      CHECK((simulation.states().col(0) - Eigen::Vector2d(2, 0)).norm() < 0.1);
      return left_at;
    };
    CHECK(time_past("faults.events=[{at: 0.1, crash: 2}]", 8) < 10);
    CHECK(time_past("ros2.robots.2.max_speed=1e-9", 2) < 25);
    CHECK(time_past("ros2.robots.2.max_speed=1e-9", 8) > 25);
  }

  TEST_CASE("nearest goes by the way round a wall") {
    CHECK(settles(pair_with({"initial={1: [-0.4, 0], 2: [0.4, 1.6]}", "offsets={1: [0.4, 0], 2: [-0.4, 1.6]}",
                             "duration=8", "places=nearest", "obstacles=[{wall: [[0, -10], [0, 10]]}]"})));
  }

  TEST_CASE("a jam has the places dealt again, each to one body, and the same on processes") {
    const Scratch scratch;
    // The one that is nearest is slow, so the others get in ahead of it.
    const Scenario scenario = dead_end_with({"places=nearest", "start.turn=100", "duration=90", "ros2.base=holonomic",
                                             "ros2.robots.1.max_speed=0.06", "start.at=[-1, -1]"});
    CHECK(run(scenario, {.out = scratch / "threads"}).phases.at(0).settling_time);
    Simulation(scenario, {.out = scratch / "loop"}).run();
    run(scenario, {.out = scratch / "processes", .processes = 2, .worker_program = LENTO_PROGRAM});
    for (const std::string other : {"loop", "processes"})
      CHECK((content_of(scratch / "threads/states.csv") == content_of(scratch / (other + "/states.csv"))));
    const Plan plan = make_plan(scenario);
    StatesReader deals(scratch / "threads", plan.network(), 2, files::offsets);
    int count = 0;
    for (Frame deal; deals.next(deal); ++count)
      CHECK(std::is_permutation(deal.states.begin(), deal.states.end(), plan.offsets.data()));
    CHECK(count > 1);
  }

  TEST_CASE("named places in the wrong order in a dead end end at rest, and the summary has the remedy") {
    Simulation simulation(dead_end_with({"duration=400"}));
    simulation.step(7600);
    const Eigen::MatrixXd before = simulation.states();
    double farthest = 0;
    while (simulation.step()) farthest = std::max(farthest, (simulation.states() - before).cwiseAbs().maxCoeff());
    CHECK(farthest < 0.05);
    const Summary summary = simulation.finish();
    CHECK_FALSE(summary.phases[0].jammed.empty());
    check_contains(summary_json(summary), {"places: nearest"});
  }

  TEST_CASE("a recorded path that stands still with noise turns no formation") {
    for (const double noise : {0.0005, 0.002, 0.005}) {
      Scenario scenario =
          pair_with({"formation={gap: 1}", "leaders.0.turn=heading", "leaders.0.path=[{at: 1, input: 0}]"});
      Random random(1, Purpose::pose);
      scenario.leaders[0].path.clear();
      const auto shake = [&] { return 3.5 * noise * (random.uniform() - 0.5); };
      for (int point = 1; point < 400; ++point) {
        const double x = 0.04 * (std::min(point, 100) + std::max(point - 300, 0));
        scenario.leaders[0].path.push_back({0.1 * point, {x + shake(), shake()}});
      }
      const Plan plan = make_plan(scenario);
      double widest = 0;
      for (const PlannedWaypoint& point : plan.phases[0].path) widest = std::max(widest, std::abs(point.turn.value()));
      CHECK(widest < 45);
    }
  }
}

}  // namespace
}  // namespace lento::test
