// Plants, noise, liars, and links that come and go.
#include <fmt/format.h>

#include "runtime/engine/host.hpp"
#include "tests/support/helpers.hpp"
#include <lento/runtime/analysis/report/report.hpp>
#include <lento/runtime/engine/simulation.hpp>

namespace lento::test {
namespace {

Scenario cars_with(std::vector<std::string> settings) {
  settings.insert(settings.begin(), {"plant={A: [[0, 1], [0, 0]], B: [[0], [1]]}", "leaders.0.input=[0, 2]",
                                     "selection=lag", "initial=0", "duration=30", "tolerance=0.01"});
  return g7_with(settings);
}

Scenario switching_with(const std::string& schedule, std::vector<std::string> settings) {
  settings.insert(settings.begin(), "network={schedule: " + schedule + "}");
  return g7_with(settings);
}

std::string plan_refusal(const std::function<Scenario()>& make) {
  return refusal_of([&] { static_cast<void>(make_plan(make())); });
}

/// In a loop, and from its folder on two processes.
Summary same_everywhere(const Scenario& scenario) {
  const Scratch scratch;
  const Summary summary = Simulation(scenario, {.out = scratch / "loop"}).run();
  run(read_scenario(scratch / "loop/scenario.yaml"),
      {.out = scratch / "processes", .processes = 2, .worker_program = LENTO_PROGRAM});
  for (const std::string name : {"states.csv", "links.csv", "events.jsonl", "scenario.yaml"})
    CHECK((content_of(scratch / ("loop/" + name)) == content_of(scratch / ("processes/" + name))));
  check_contains(content_of(write_report(scratch / "loop")), {"</html>"});
  return summary;
}

TEST_SUITE("engine") {
  TEST_CASE("a plant is stepped exactly, however long the step") {
    // With x' = u, a gain of 3 and an estimate that stays, the error is exp(−3 t).
    Simulation simulation(g7_with({"plant={A: 0, B: 1, K: 3}", "step=0.1", "initial=0.1"}));
    simulation.step();
    simulation.set_states(Eigen::MatrixXd::Constant(1, 7, 1.1));
    simulation.step(10);
    CHECK(simulation.states()(0, 3) == doctest::Approx(0.1 + std::exp(-3.0)).epsilon(1e-12));
  }

  TEST_CASE("plants settle on an input that moves by A, under both couplings") {
    for (const std::string coupling : {"estimate", "direct"}) {
      const Scenario scenario = cars_with({"plant.coupling=" + coupling, "offsets={3: [-5, 0]}"});
      const PhaseSummary phase = same_everywhere(scenario).phases[0];
      Simulation simulation(scenario);
      double peak = 0;
      while (simulation.step()) {
        Eigen::MatrixXd errors = simulation.states().colwise() - Eigen::Vector2d(2 * simulation.time(), 2);
        errors(0, 2) += 5;
        peak = std::max(peak, errors.cwiseAbs().maxCoeff());
      }
      CHECK(phase.peak_error.value() == doctest::Approx(std::max(peak, 5.0)));
      CHECK(phase.settling_time);
    }
  }

  TEST_CASE("plants whose estimates are in step stay so through loss, delay, skips, a cut and a crash") {
    const std::string faults =
        "faults={loss: 0.3, delay: [0, 5], skip: 0.3, events: [{at: 1, cut: [1, 7]}, {at: 2, crash: 3}, {at: 4, "
        "restart: 3}]}";
    const Summary summary = Simulation(cars_with({"initial=[0, 2]", "timing=free", "duration=6", faults})).run();
    CHECK(summary.phases[0].peak_error.value() < 1e-9);
  }

  TEST_CASE("under direct coupling each car trails the next by the way that it makes during the delay") {
    for (const int steps : {0, 10, 30}) {
      Simulation simulation(cars_with({"network={links: [[1, 2], [2, 3]]}", "plant.coupling=direct", "step=0.01",
                                       "timing=free", "duration=60", fmt::format("faults.delay=[{0}, {0}]", steps)}));
      simulation.run();
      for (const int car : {1, 2})
        CHECK(simulation.states()(0, car - 1) - simulation.states()(0, car) == doctest::Approx(2 * 0.01 * steps));
    }
  }

  TEST_CASE("a message from steps ahead, as a live clock brings it, does not blow a fast stable mode up") {
    for (const std::string coupling : {"estimate", "direct"}) {
      for (const double lag : {1e-3, 1e-6}) {
        const Plan plan = make_plan(
            g7_with({"network={links: [[1, 2]]}", "step=0.01", "timing=free", "selection=none", "initial=[1, 2, 1]",
                     fmt::format("plant={{A: [[0, 1, 0], [0, 0, 1], [0, 0, {}]], B: [0, 0, {}], coupling: {}}}",
                                 -1 / lag, 1 / lag, coupling)}));
        const RunSettings settings = settings_of(plan);
        const Order order = order_for(plan, plan.phases[0]);
        const std::vector<AgentSetup> setups = setups_of(plan, std::vector<AgentId>{0, 1}, plan.initial, order);
        Host early(settings, setups[0]);
        Host late(settings, setups[1]);
        SharedMessage message;
        for (Step step = 0; step < 100; ++step) {
          early.begin(step, order);
          early.step();
          early.send(message);
          if (step < 3) continue;
          late.begin(step - 3, order);
          late.hear(0, message);
          late.step();
          REQUIRE(late.stages().state().cwiseAbs().maxCoeff() < 5);
        }
        CHECK(late.stages().state() != plan.stepped_plant->moved_on(plan.initial.col(1), 97));
      }
    }
  }

  TEST_CASE("the default gain is the regulator's, however heavy the plant") {
    // For m x'' = u it is [1, √(1 + 2 m)].
    for (const double mass : {1e-3, 1.0, 2e3, 1e6}) {
      const Value gain = make_plan(cars_with({fmt::format("plant.B=[0, {}]", 1 / mass)})).scenario.plant.value().k[0];
      CHECK(gain[0] == doctest::Approx(1).epsilon(1e-8));
      CHECK(gain[1] == doctest::Approx(std::sqrt(1 + 2 * mass)).epsilon(1e-8));
    }
    // For a pole on a cart, the gain on the position is −1 at any mass.
    for (const double cart : {10.0, 1e3, 2e3, 1e4}) {
      const std::string plant =
          fmt::format("plant={{A: [[0, 1, 0, 0], [0, 0, {}, 0], [0, 0, 0, 1], [0, 0, {}, 0]], B: [0, {}, 0, {}]}}",
                      -980 / cart, 9.8 * (cart + 100) / cart, 1 / cart, -1 / cart);
      CHECK(make_plan(g7_with({plant})).scenario.plant.value().k[0][0] == doctest::Approx(-1).epsilon(1e-5));
    }
  }

  TEST_CASE("the note on stability covers a late phase") {
    // This A outgrows a leader's gain of 0.5, but not one of 2.
    Scenario scenario = g7_with({"network={links: [[1, 2, 2]]}", "plant={A: 1, B: 1}", "selection=none"});
    scenario.leaders.clear();
    for (int at = 0; at < 50; ++at) scenario.leaders.push_back({1.0 * at, {"1"}, {1}, at == 45 ? 0.5 : 2 + 0.01 * at});
    const std::vector<std::string> notes = make_plan(scenario).scenario.notes;
    REQUIRE(notes.size() == 1);
    check_contains(notes[0], {"unstable", "from time 45"});
  }

  TEST_CASE("a lie at time 0 is heard in the first round, in a loop and on the actors") {
    const Scenario scenario = g7_with({"network={links: [[1, 2], [2, 3]]}", "initial=0", "selection=none", "duration=1",
                                       "faults.events=[{at: 0, lie: 2, state: 4}]"});
    Simulation simulation(scenario);
    simulation.run();
    CHECK(simulation.states()(0, 2) == 2);
    CHECK(Watched(scenario).states.back()(0, 2) == 2);
  }

  TEST_CASE("direct coupling is warned of links that are unstable, and of errors that grow along a chain") {
    const auto notes_on_a_ring = [](const char* selection) {
      Scenario scenario = cars_with({"plant.coupling=direct", fmt::format("selection={}", selection)});
      std::vector<NamedLink> links;
      for (int agent = 1; agent <= 20; ++agent) {
        links.push_back({std::to_string(agent), std::to_string(agent % 20 + 1)});
      }
      scenario.network = make_network(links);
      return list_some(make_plan(scenario).scenario.notes) + list_some(Simulation(scenario).run().warnings);
    };
    check_contains(notes_on_a_ring("none"), {"unstable on the links in use"});
    check_contains(notes_on_a_ring("lag"), {"errors grow along the chain"});
    CHECK(notes_on_a_ring("lag").find("unstable") == std::string::npos);
    check_contains(list_some(make_plan(cars_with({"plant.A=[[2, 1], [0, 0]]"})).scenario.notes),
                   {"unstable", "raise the weights"});
    CHECK_THROWS_WITH_AS(Simulation(cars_with({"plant.A=[[30, 1], [0, 0]]"})).run(), doctest::Contains("diverged"),
                         RunError);
  }

  TEST_CASE("plants that cannot work are refused") {
    const auto refusal = [](const std::vector<std::string>& settings) {
      return plan_refusal([&] { return cars_with(settings); });
    };
    check_contains(refusal({"plant.A=[[0, 1], [0]]"}), {"plant.A", "row 2"});
    check_contains(refusal({"plant.B=[[0], [1], [1]]"}), {"plant.B", "3 by 1"});
    check_contains(refusal({"plant.K=[[1, 2, 3]]"}), {"plant.K", "1 rows of 2"});
    check_contains(refusal({"plant.K=[-1, 2]"}), {"plant.K", "stabilize"});
    check_contains(refusal({"plant.B=[1, 0]"}), {"no gain can stabilize"});
    check_contains(refusal({"offsets={2: [0, 1]}"}), {"offsets", "'2'"});
    check_contains(refusal({"dynamics=discrete"}), {"dynamics: continuous"});
    check_contains(refusal({"body={}", "max_speed=1"}), {"excludes a body"});
  }

  TEST_CASE("each kind of noise has its deviation, which the summary tells") {
    // A lone leader goes half of the way to its input in a round, and its follower half of the way to that.
    const auto deviation_under = [](const std::string& noise) {
      return Simulation(g7_with({"network={links: [[1, 2]]}", "duration=16000", "faults.noise=" + noise}))
          .run()
          .phases[0]
          .steady_deviation.value();
    };
    CHECK(deviation_under("{link: 3}") == doctest::Approx(3 * std::sqrt(1.0 / 3 / 2)).epsilon(0.03));
    CHECK(deviation_under("{input: 3}") == doctest::Approx(3 * std::sqrt((1.0 / 3 + 5.0 / 27) / 2)).epsilon(0.03));
    CHECK(deviation_under("{process: 3}") == doctest::Approx(3 * std::sqrt((8.0 / 3 + 20.0 / 27) / 2)).epsilon(0.03));
    CHECK_FALSE(Simulation(g7_with()).run().phases[0].steady_deviation);
  }

  TEST_CASE("noise, rounding, stuck agents and liars give the same bytes everywhere") {
    const std::string events = "events: [{at: 5, stuck: 7}, {at: 9, lie: 4, state: 5, value: 2}]";
    for (const std::string timing : {"rounds", "free"})
      same_everywhere(
          g7_with({"timing=" + timing, "selection=lag",
                   "faults={noise: {link: 0.1, process: 0.1, input: 0.1}, quantum: 0.05, " + events + "}"}));
  }

  TEST_CASE("a listener hears what is rounded, stuck or lied, until a restart") {
    const auto last_of = [](const std::string& faults) {
      Simulation simulation(g7_with({"network={links: [[1, 2], [2, 3]]}", "timing=free", "faults=" + faults}));
      simulation.run();
      return Eigen::Vector2d(simulation.states()(0, 1), simulation.states()(0, 2));
    };
    CHECK(last_of("{quantum: 0.08}").isApprox(Eigen::Vector2d(0.08, 0.08)));
    CHECK(last_of("{events: [{at: 3, stuck: 2, state: 4}]}").isApprox(Eigen::Vector2d(4, 4)));
    CHECK(last_of("{events: [{at: 3, lie: 2, state: 4}]}").isApprox(Eigen::Vector2d(0.1, 4)));
    CHECK(last_of("{events: [{at: 3, lie: 2, state: 4}, {at: 9, restart: 2}]}").isApprox(Eigen::Vector2d(0.1, 0.1)));
    check_contains(plan_refusal([] { return g7_with({"faults.events=[{at: 1, lie: 2}]"}); }), {"nothing to tell"});
    check_contains(plan_refusal([] { return g7_with({"faults.noise.process=1", "max_speed=1"}); }), {"speed limit"});
  }

  TEST_CASE("a rule finds another way than a link that never comes back, and waits for one that does") {
    const std::string schedule =
        "[{at: 0, links: [[1, 2], [1, 3, 9]]}, {at: 4, links: []}, {at: 60, links: [[1, 2], [2, 3]]}]";
    for (const std::string timing : {"rounds", "free"}) {
      for (const std::string selection : {"lag", "probe", "none"}) {
        for (const std::string repeat : {"", "64"}) {
          const Scenario scenario = switching_with(
              schedule, {"timing=" + timing, "selection=" + selection, "network.repeat=" + repeat, "duration=600"});
          CHECK(Simulation(scenario).run().phases[0].settling_time);
        }
      }
    }
    same_everywhere(switching_with(schedule, {"network.repeat=64"}));
  }

  TEST_CASE("schedules that cannot work are refused") {
    const auto refusal = [](const std::string& schedule, const std::vector<std::string>& settings = {}) {
      return plan_refusal([&] { return switching_with(schedule, settings); });
    };
    check_contains(refusal("[{at: 0, links: [[1, 2]]}, {at: 5, links: [[3, 2]]}]"), {"no leader reaches"});
    check_contains(refusal("[{at: 1, links: [[1, 2]]}]"), {"schedule.0.at", "the first at 0"});
    check_contains(refusal("[{at: 0, links: [[1, 2]]}, {at: 5, links: [[1, 2, -1]]}]"), {"other sign"});
    check_contains(refusal("[{at: 0, links: [[1, 2]]}, {at: 5, links: []}]", {"network.repeat=5"}), {"network.repeat"});
    check_contains(refusal("[{at: 0, links: [[1, 2, 15]]}, {at: 5, links: []}]", {"dynamics=continuous", "step=0.1"}),
                   {"unstable"});
  }

  TEST_CASE("duration: settled ends soon after the last phase has, at the same step everywhere") {
    for (const std::string leaders :
         {"[{agents: [1], input: 1}, {at: 90, agents: [6], input: 2}]", "[{agents: [1, 6], inputs: {1: 0, 6: 1}}]"}) {
      const std::vector<std::string> settings{"leaders=" + leaders, "selection=none", "duration=2000"};
      const double whole = Simulation(g7_with(settings)).run().phases.back().settling_time.value();
      const Summary summary = same_everywhere(g7_with({settings[0], settings[1], "duration=settled"}));
      CHECK(summary.status == Status::done);
      CHECK(summary.phases.back().settling_time == whole);
      CHECK(summary.end_time < summary.phases.back().at + 1.4 * whole + 32);
    }
    check_contains(list_some(Simulation(g7_with({"duration=settled", "max_duration=5"})).run().warnings),
                   {"within the max_duration of 5"});
    CHECK(Simulation(g7_with({"duration=settled", "timing=free", "faults.events=[{at: 1, crash: 1}]"})).run().end_time <
          3000);
  }
}

}  // namespace
}  // namespace lento::test
