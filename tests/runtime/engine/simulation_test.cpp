#include <fmt/format.h>

#include "runtime/analysis/run_folder.hpp"
#include "tests/support/helpers.hpp"
#include <lento/runtime/actors/run.hpp>
#include <lento/runtime/engine/simulation.hpp>

namespace lento::test {
namespace {

void check_same_folders(const std::filesystem::path& one, const std::filesystem::path& other) {
  for (const char* name : {"states.csv", "links.csv", "tempo.csv", "events.jsonl", "scenario.yaml", "summary.json"}) {
    CAPTURE(name);
    CHECK((content_of(one / name) == content_of(other / name)));
  }
}

Scenario without_duration(Scenario scenario) {
  scenario.duration.reset();
  return scenario;
}

TEST_SUITE("engine") {
  TEST_CASE("a simulation writes the same bytes as the actors, under every rule, with faults and with a range") {
    const std::string faults =
        "faults={loss: 0.2, skip: 0.1, delay: [0, 3], events: [{at: 9, crash: 3}, {at: 50, restart: 3}]}";
    const std::vector<std::string> fixed{"network={generate: {kind: random, agents: 30}}", "record.tempo=4",
                                         "epsilon=1e-3"};
    const std::vector<std::string> moving{"max_speed=0.03", "spacing=0.4", "formation={shape: grid}",
                                          "start={shape: grid, shuffle: true}"};
    const std::vector<std::vector<std::string>> networks{
        fixed, {"network={generate: {kind: random, agents: 16}}"}, {"network={agents: 16, range: 2}"}};
    for (const char* selection : selection_names) {
      for (std::uint64_t variant = 0; variant < 2 * networks.size(); ++variant) {
        const bool moves = variant >= 2;
        if (selection == std::string_view("own")) continue;
        if (moves && selection != std::string_view("lag") && selection != std::string_view("probe")) continue;
        std::vector<std::string> settings = networks[variant / 2];
        if (moves) settings.insert(settings.end(), moving.begin(), moving.end());
        if (variant % 2 == 1) settings.insert(settings.end(), {"timing=free", faults});
        settings.insert(settings.end(),
                        {fmt::format("selection={}", selection), fmt::format("seed={}", variant), "duration=150",
                         "leaders=[{agents: 1, input: [1, 0]}, {at: 101, agents: [2, 7], input: [0, 2]}]"});
        CAPTURE(selection);
        CAPTURE(variant);
        const Scratch scratch;
        run(g7_with(settings), {.out = scratch / "actors"});
        Simulation(g7_with(settings), {.out = scratch / "loop"}).run();
        check_same_folders(scratch / "actors", scratch / "loop");
      }
    }
  }

  TEST_CASE("a simulation needs no duration, obeys at once, and leaves a folder that runs again to the same states") {
    const Scratch scratch;
    Simulation simulation(without_duration(g7_with({"selection=lag", "leaders=[{agents: 1, input: 1}]"})),
                          {.out = scratch / "first"});
    CHECK(simulation.kept_links().size() == 13);
    CHECK_THROWS_AS(simulation.run(), InputError);
    CHECK(simulation.step(100));
    CHECK(simulation.time() == 100);
    CHECK(simulation.kept_links().size() < 13);
    CHECK(simulation.states().isApproxToConstant(1, 1e-6));
    simulation.set_input({3});
    simulation.step();
    CHECK(simulation.states()(0, 0) == doctest::Approx(2));
    simulation.switch_leaders({.agents = {"6"}, .input = {-1}});
    CHECK_THROWS_AS(simulation.switch_leaders({.agents = {"ghost"}, .input = {0}}), InputError);
    simulation.step(100);
    CHECK(simulation.states().isApproxToConstant(-1, 1e-6));
    CHECK(simulation.finish().status == Status::done);
    CHECK_FALSE(simulation.step());
    run(read_scenario(scratch / "first/scenario.yaml"), {.out = scratch / "again"});
    CHECK((content_of(scratch / "first/states.csv") == content_of(scratch / "again/states.csv")));
  }

  TEST_CASE("a simulation stops at its duration, and one that is dropped leaves a whole folder") {
    const Scratch scratch;
    Simulation whole(g7_with({"duration=5"}));
    CHECK_FALSE(whole.step(9));
    CHECK(whole.time() == 5);
    Simulation(g7_with({"duration=5"}), {.out = scratch / "run"}).step(2);
    CHECK(RunFolder(scratch / "run").summary.status == Status::interrupted);
    CHECK(RunFolder(scratch / "run").end_time == 2);
  }

  TEST_CASE("the agents and the log go by the states of the caller's plant") {
    const Scenario scenario =
        g7_with({"duration=60", "selection=tempo", "epsilon=0.01", "leaders=[{agents: 1, input: 1}]"});
    Eigen::MatrixXd logged;
    Simulation model(scenario);
    Simulation obedient(scenario);
    Simulation sluggish(scenario, {.observer = {.on_states = [&](double, std::span<const double> states) {
                                     logged = Eigen::Map<const Eigen::MatrixXd>(states.data(), 1, 7);
                                   }}});
    Eigen::MatrixXd plant = Eigen::MatrixXd::Zero(1, 7);
    sluggish.set_states(plant);
    for (int step = 0; step < 60; ++step) {
      for (Simulation* simulation : {&model, &obedient, &sluggish}) simulation->step();
      obedient.set_states(model.states());
      plant += (sluggish.states() - plant) / 2;
      sluggish.set_states(plant);
      // The leader has three sources at 0, and its listener hears what the plant has made of that.
      if (step == 1) CHECK(plant(0, 1) == doctest::Approx(0.5 * (0.5 / 5) / 2));
    }
    CHECK(obedient.finish().phases[0].kept == model.finish().phases[0].kept);
    CHECK_THROWS_AS(sluggish.set_states(Eigen::MatrixXd::Zero(2, 7)), InputError);
    check_contains(refusal_of([&] { sluggish.set_states(plant * NAN); }), {"agent '1'", "not finite"});
    sluggish.finish();
    CHECK(logged == plant);
  }
}

}  // namespace
}  // namespace lento::test
