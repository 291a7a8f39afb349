#include "runtime/analysis/run_folder.hpp"
#include "tests/support/helpers.hpp"
#include <lento/runtime/actors/run.hpp>
#include <lento/runtime/analysis/report/report.hpp>
#include <lento/runtime/engine/simulation.hpp>

namespace lento::test {
namespace {

Scenario door_with(const std::vector<std::string>& settings) { return example_with("through_a_door.yaml", settings); }

/// A grid of four round the input, which stands in its places in the open.
Scenario four_with(std::vector<std::string> settings) {
  settings.insert(settings.begin(),
                  {"network.agents=4", "ros2=", "arena=", "obstacles=", "places=named", "body={max_acceleration: 1}",
                   "formation={at: -0.5}", "start={at: -0.5}", "leaders=[{agents: 1, input: [0, 0]}]"});
  return door_with(settings);
}

bool is_at(const Simulation& simulation, Eigen::Index agent, double x, double y) {
  return (simulation.states().col(agent) - Eigen::Vector2d(x, y)).norm() < 0.02;
}

TEST_SUITE("engine") {
  TEST_CASE("the door gives the same bytes in a loop, on threads and on processes, and its folder tells the places") {
    const Scratch scratch;
    const Scenario scenario =
        door_with({"leaders.1.at=31.9", "timing=free", "faults={loss: 0.1, delay: [0, 1]}", "duration=60"});
    const Summary summary = Simulation(scenario, {.out = scratch / "loop"}).run();
    CHECK(summary.phases[1].settling_time);
    run(scenario, {.out = scratch / "threads"});
    run(read_scenario(scratch / "loop/scenario.yaml"),
        {.out = scratch / "processes", .processes = 2, .worker_program = LENTO_PROGRAM});
    for (const char* name : {"states.csv", "estimates.csv", "offsets.csv", "scenario.yaml"}) {
      CHECK((content_of(scratch / "loop" / name) == content_of(scratch / "threads" / name)));
      CHECK((content_of(scratch / "loop" / name) == content_of(scratch / "processes" / name)));
    }
    check_contains(content_of(scratch / "loop/scenario.yaml"), {"shape: circle"});
    const RunFolder folder(scratch / "loop");
    StatesReader states = folder.states();
    Frame last;
    for (Frame frame; states.next(frame);) last = frame;
    const Eigen::MatrixXd places =
        folder.plan.turned_offsets(folder.plan.phases[1].held()).colwise() + Eigen::Vector2d(7.5, 0);
    CHECK((states_of(last, 2) - places).cwiseAbs().maxCoeff() < 0.05);
    check_contains(content_of(write_report(scratch / "loop")),
                   {R"(class="obstacle")", R"(class="place")", "Formation error"});
  }

  TEST_CASE("places go to the nearest of those that run, and one that restarts gets the place that is left") {
    Simulation simulation(
        four_with({"places=nearest", "initial={1: [0.4, 0.6], 2: [-3, 0.6], 3: [0.6, -0.4], 4: [0.6, 2]}",
                   "timing=free", "faults.events=[{at: 0, crash: 4}, {at: 10, restart: 4}]"}));
    simulation.step(600);
    CHECK(is_at(simulation, 0, 0.5, 0.5));
    CHECK(is_at(simulation, 1, -0.5, 0.5));
    CHECK(is_at(simulation, 2, 0.5, -0.5));
    CHECK(is_at(simulation, 3, -0.5, -0.5));
  }

  TEST_CASE("a turn and a formation hold through later phases, also through those that a program adds") {
    const Scratch scratch;
    Simulation simulation(
        four_with({"leaders=[{agents: 1, input: 0}, {at: 1, agents: 1, input: 0, turn: 90, offsets: {4: [2, 0]}},"
                   " {at: 2, agents: 2, input: [1, 0]}]",
                   "duration=40"}),
        {.out = scratch / "run"});
    simulation.step(200);
    CHECK(is_at(simulation, 3, 1, 2));
    simulation.set_input({2, 0});
    simulation.step(200);
    CHECK(is_at(simulation, 3, 2, 2));
    simulation.switch_leaders({.agents = {"3"}, .input = {2, 0}, .formation = Pattern{.shape = Arrangement::line}});
    simulation.run();
    CHECK(is_at(simulation, 3, 2, 3));
    Simulation(read_scenario(scratch / "run/scenario.yaml"), {.out = scratch / "again"}).run();
    CHECK((content_of(scratch / "run/states.csv") == content_of(scratch / "again/states.csv")));
  }

  TEST_CASE("a heading faces the way of travel, and goes round a corner without a jump") {
    const Plan plan = make_plan(
        four_with({"leaders.0.turn=heading",
                   "leaders.0.path=[{at: 20, input: [0, 4]}, {at: 40, input: [-4, 4]}, {at: 60, input: [-4, 0]}]"}));
    const PlannedPhase& phase = plan.phases[0];
    for (const auto& [time, turn] : {std::pair(10, 90), {20, 135}, {30, 180}, {55, 270}})
      CHECK(phase.turn_at(20 * time) == doctest::Approx(turn));
    CHECK(phase.turn_at(401) - phase.turn_at(399) < 3);
    CHECK(phase.input_of(phase.leaders[0], 400).isApprox(Eigen::Vector2d(0, 4)));
  }

  TEST_CASE("tables give starts, offsets and turns, and a folder keeps them without the files") {
    const Scratch scratch;
    std::string path = "Time;X;Y;Turn\n";
    for (int row = 0; row < 30; ++row) path += std::to_string(row) + ";0;0;" + std::to_string(3 * row) + "\n";
    const Scenario scenario = four_with(
        {"initial=" + written(scratch / "starts.csv", "y,x,z,robot\n0,4,1,4\n0,1,1,1\n0,2,1,2\n0,3,1,3\n").string(),
         "offsets=" + written(scratch / "grid.txt", "0 0\n1 0\n0 1\n2 2\n").string(),
         "leaders.0.path=" + written(scratch / "path.csv", path).string(), "duration=1"});
    Simulation(scenario, {.out = scratch / "run"}).run();
    for (const char* name : {"starts.csv", "grid.txt", "path.csv"}) std::filesystem::remove(scratch / name);
    const Plan plan = RunFolder(scratch / "run").plan;
    CHECK(plan.initial == Eigen::MatrixXd{{1, 2, 3, 4}, {0, 0, 0, 0}});
    CHECK(plan.offsets == Eigen::MatrixXd{{0, 1, 0, 2}, {0, 0, 1, 2}});
    CHECK(plan.phases[0].turn_at(210) == 31.5);
  }

  TEST_CASE("one whose place is inside an obstacle waits beside it, and the report opens with that") {
    const Scratch scratch;
    Simulation simulation(
        four_with({"leaders.0.input=[4, 0]", "obstacles=[{at: [4.4, 0.5], radius: 0.3}]", "duration=20"}),
        {.out = scratch / "run"});
    CHECK(simulation.run().phases[0].blocked == std::vector<std::string>{"4"});
    CHECK(is_at(simulation, 3, 4.9, 0.5));
    check_contains(content_of(write_report(scratch / "run")),
                   {R"(class="failure")", "agent 4 is blocked by obstacles or the arena", R"(class="blocked")"});
  }

  TEST_CASE("a room or a formation that makes no sense is refused with the cause") {
    const auto refused = [](const std::vector<std::string>& settings, std::initializer_list<std::string_view> parts) {
      check_contains(refusal_of([&] { static_cast<void>(make_plan(four_with(settings))); }), parts);
    };
    for (const char* setting :
         {"places=nearest", "leaders.0.turn=9", "leaders.0.formation={}", "leaders.0.offsets={1: 9}",
          "leaders.0.path=[{at: 1, turn: 9}]", "arena={min: [-9, -9], max: [9, 9]}", "obstacles=[{at: [9, 9]}]"})
      refused({"body=", setting}, {"needs a body"});
    refused({"obstacles=[{wall: [[0, 0.6], [1, 0.6]]}]"}, {"agent '4' starts at [0.5, 0.5]"});
    refused({"arena={min: [-0.6, -9], max: [9, 9]}"}, {"agent '1'", "arena"});
    refused({"arena={min: [9, 9], max: [0, 0]}"}, {"no room"});
    refused({"start=", "arena={min: [0, 0], max: [0.5, 0.5]}"}, {"no room for random starts"});
    refused({"obstacles=[{wall: [[5, 5]]}]"}, {"obstacles.0.wall", "other end"});
    refused({"obstacles=[{at: [5, 5, 5]}]"}, {"obstacles.0.at", "upright"});
    refused({"leaders.0.turn=heading"}, {"needs a path"});
    refused({"leaders.0.formation={gap: 0.3}"}, {"leaders.0.formation", "less than the spacing"});
    refused({"vertical_spacing=1"}, {"3 axes"});
    refused({"leaders.0.input=[0, 0, 0]", "vertical_spacing=1", "offsets={1: [0.5, 0.5, 0.3]}"},
            {"'1'", "'4'", "heights scaled"});
    refused({"network.agents=4001", "places=nearest"}, {"up to 4000"});
  }
}

}  // namespace
}  // namespace lento::test
