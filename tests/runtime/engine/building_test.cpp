#include "runtime/scenario/surroundings.hpp"
#include "tests/support/helpers.hpp"
#include <lento/runtime/analysis/report/report.hpp>
#include <lento/runtime/engine/simulation.hpp>

namespace lento::test {
namespace {

Scenario far_room_with(const std::vector<std::string>& settings) {
  return example_with("to_a_far_room.yaml", settings);
}

TEST_SUITE("engine") {
  TEST_CASE("the formation passes the cart into the far room, and its folder alone runs the same on processes") {
    const Scratch scratch;
    const Scenario scenario = far_room_with({});
    const Plan plan = make_plan(scenario);
    const Walls walls(surroundings_of(plan, Known::either));
    Eigen::MatrixXd states;
    bool is_clear = true;
    RunOptions options{.out = scratch / "threads"};
    options.observer.on_states = [&](double, std::span<const double> now) {
      states = Eigen::Map<const Eigen::MatrixXd>(now.data(), 2, plan.graph().agents());
      for (const auto& position : states.colwise()) is_clear = is_clear && !walls.tree().is_within(position, 0.2);
    };
    run(scenario, options);
    CHECK(is_clear);
    CHECK(((states - plan.offsets).colwise() - Flat(9.6, 2)).cwiseAbs().maxCoeff() < 0.05);
    const Scenario stored = read_scenario(scratch / "threads/scenario.yaml");
    CHECK(stored.map->blocked == scenario.map->blocked);
    run(stored, {.out = scratch / "processes", .processes = 2, .worker_program = LENTO_PROGRAM});
    CHECK((content_of(scratch / "threads/states.csv") == content_of(scratch / "processes/states.csv")));
    check_contains(content_of(write_report(scratch / "threads")), {R"(class="map")"});
  }

  TEST_CASE("bodies that find the corridor shut come to rest, and are called blocked") {
    const Scratch scratch;
    Simulation simulation(far_room_with({"obstacles=[{wall: [[5, 4], [5, 7]], mapped: false}]", "duration=80"}),
                          {.out = scratch / "run"});
    simulation.step(1400);
    const Eigen::MatrixXd before = simulation.states();
    simulation.step(100);
    CHECK((simulation.states() - before).cwiseAbs().maxCoeff() < 0.01);
    CHECK(before.row(0).maxCoeff() < 4.8);
    check_contains(summary_json(simulation.run()), {"blocked"});
  }

  TEST_CASE("a start in a wall, a goal without a way and too short a sight are refused") {
    const auto refusal = [](const std::string& setting) {
      return refusal_of([&] { static_cast<void>(make_plan(far_room_with({setting}))); });
    };
    check_contains(refusal("ros2.robots.r2.origin.x=0.1"), {"r2", "map"});
    check_contains(refusal("leaders.1.path.to=[20, 2]"), {"path.to", "no way"});
    check_contains(refusal("body.sight=0.5"), {"body.sight", "could not stop in time"});
  }

  TEST_CASE("a route that begins or ends beyond the map's reach is refused with the limit") {
    const auto plan_to = [](const std::string& from, const std::string& to) {
      return make_plan(g7_with(
          {"network={agents: 1, range: 3}", "max_speed=0.5", "spacing=0.4", "body={max_acceleration: 1}",
           "initial={1: [0, 0]}", "obstacles=[{at: [5, 5], radius: 1}]",
           "leaders=[{agents: 1, input: [0, 0]}, {at: 1, agents: 1, input: " + from + ", path: {to: " + to + "}}]"}));
    };
    CHECK(plan_to("[0, 0]", "[6400, 6400]").phases[1].path.size() > 2);
    check_contains(refusal_of([&] { plan_to("[0, 0]", "[1e5, 1e5]"); }),
                   {"[100000, 100000] is past the limit", "as points"});
    check_contains(refusal_of([&] { plan_to("[1e5, 1e5]", "[0, 0]"); }), {"[100000, 100000] is past the limit"});
  }
}

}  // namespace
}  // namespace lento::test
