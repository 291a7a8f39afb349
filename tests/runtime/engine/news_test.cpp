#include "runtime/analysis/run_folder.hpp"
#include "tests/support/helpers.hpp"
#include <lento/runtime/actors/run.hpp>
#include <lento/runtime/analysis/report/report.hpp>
#include <lento/runtime/engine/simulation.hpp>

namespace lento::test {
namespace {

Scenario quiet_g7(std::vector<std::string> settings) {
  settings.insert(settings.begin(), {"timing=free", "selection=lag", "send={every: 10, within: 0.001}", "duration=1000",
                                     "leaders=[{agents: 1, input: 1}]"});
  return g7_with(settings);
}

/// Nine bodies that travel at 0.3 m/s.
Scenario quiet_formation(std::vector<std::string> settings) {
  settings.insert(settings.begin(), {"network.agents=9", "start={}", "timing=free", "send={every: 0.5, within: 0.01}",
                                     "leaders.0.path=[{at: 100, input: [30, 0]}]", "duration=30"});
  return example_with("swarm_travels.yaml", settings);
}

TEST_SUITE("engine") {
  TEST_CASE("without send, every agent speaks and every link is heard in every step") {
    const Traffic traffic = Simulation(quiet_g7({"send=", "timing=rounds"})).run().traffic.value();
    CHECK(traffic.messages_sent == 7 * 1000);
    CHECK(traffic.messages_heard == 13 * 1000);
    CHECK(traffic.bytes_sent == 7 * 1000 * 66);
  }

  TEST_CASE("what is lost, cut or meant for a crashed agent is not heard, and a wreck sends nothing") {
    const auto traffic_of = [](const Scenario& scenario) { return Simulation(scenario).run().traffic.value(); };
    CHECK(traffic_of(quiet_g7({"send=", "faults.events=[{at: 0, cut: [1, 2]}]"})).messages_heard == 12 * 1000);
    const auto heard = static_cast<double>(traffic_of(quiet_g7({"send=", "faults.loss=0.5"})).messages_heard);
    CHECK(heard == doctest::Approx(6500).epsilon(0.05));
    const Traffic wrecked =
        traffic_of(quiet_formation({"send=", "network.agents=2", "faults.events=[{at: 0, crash: 2}]"}));
    CHECK(wrecked.messages_sent == 600 + 1);
    CHECK(wrecked.messages_heard == 1);
  }

  TEST_CASE("every rule and a plant settle on news alone, and all but probe save most messages") {
    for (const std::string setting : {"selection=none", "selection=eigenvector", "selection=tempo", "selection=probe",
                                      "selection=lag", "tree=true", "plant={A: [[0]], B: [[1]]}"}) {
      CAPTURE(setting);
      std::vector<std::string> settings{setting, "duration=20000", "epsilon=1e-3", "record.states=0"};
      if (setting.starts_with("plant"))
        settings.insert(settings.end(), {"dynamics=continuous", "duration=200", "send.every=0.1"});
      const Scenario scenario = quiet_g7(settings);
      const Summary summary = Simulation(scenario).run();
      CHECK(summary.phases[0].settling_time);
      const bool saves = summary.traffic.value().messages_sent < 7 * 20000 / 5;
      CHECK(saves == (setting != "selection=probe"));
      CHECK(saves == make_plan(scenario).scenario.notes.empty());
    }
  }

  TEST_CASE("a dropped link carries only heartbeats while the input moves") {
    const Summary summary = Simulation(quiet_g7({"send.within=0", "leaders.0.path=[{at: 1000, input: 5}]"})).run();
    const auto kept = static_cast<double>(summary.phases[0].links_kept);
    CHECK(static_cast<double>(summary.traffic.value().messages_heard) ==
          doctest::Approx(1000 * kept + 100 * (13 - kept)).epsilon(0.02));
  }

  TEST_CASE("news gives the same bytes and counts in a loop, on threads and on processes, and the report tells of it") {
    for (const Scenario& scenario :
         {quiet_g7(
              {"duration=200", "faults={loss: 0.2, delay: [0, 2], events: [{at: 9, crash: 3}, {at: 90, restart: 3}]}"}),
          quiet_formation({"duration=6", "start.shuffle=true"})}) {
      const Scratch scratch;
      Simulation(scenario, {.out = scratch / "loop"}).run();
      run(scenario, {.out = scratch / "threads"});
      const Summary apart = run(read_scenario(scratch / "loop/scenario.yaml"),
                                {.out = scratch / "processes", .processes = 2, .worker_program = LENTO_PROGRAM});
      CHECK((content_of(scratch / "loop/summary.json") == content_of(scratch / "threads/summary.json")));
      CHECK((content_of(scratch / "loop/states.csv") == content_of(scratch / "processes/states.csv")));
      const Summary stored = RunFolder(scratch / "loop").summary;
      CHECK(stored.traffic.value().messages_heard == apart.traffic.value().messages_heard);
      check_contains(content_of(write_report(scratch / "loop")), {"% of the messages saved"});
    }
  }

  TEST_CASE("a formation that travels speaks seldom, and more often where it notices losses") {
    const auto share_of = [](const std::string& faults, double most_error) {
      Simulation simulation(quiet_formation({faults}));
      for (simulation.step(200); simulation.step();)
        REQUIRE(std::abs(simulation.states()(0, 8) - 2 - 0.3 * simulation.time()) <= most_error);
      return static_cast<double>(simulation.finish().traffic.value().messages_sent) / (9 * 600);
    };
    CHECK(share_of("faults={}", 1e-3) < 0.22);
    CHECK(share_of("faults.loss=0.2", 0.1) == doctest::Approx(0.38).epsilon(0.05));
  }

  TEST_CASE("a send that cannot work is refused with the cause, and the default timeout outlasts lost heartbeats") {
    const auto refusal = [](const std::vector<std::string>& settings) {
      return refusal_of([&] { static_cast<void>(make_plan(quiet_g7(settings))); });
    };
    check_contains(refusal({"timing=rounds"}), {"send", "timing: free"});
    check_contains(refusal({"send={within: 1}"}), {"send.every", "every: 10"});
    check_contains(refusal({"send.every=1e9"}), {"send.every", "shorter"});
    check_contains(refusal({"send.within=-1"}), {"send.within"});
    check_contains(refusal({"timeout=5"}), {"timeout", "between two heartbeats"});
    check_contains(refusal({"network={schedule: [{at: 0, links: [[1, 2]]}]}"}), {"send", "schedule"});
    CHECK(make_plan(quiet_g7({})).rules.timeout == 4 * 10);
    CHECK(make_plan(quiet_g7({"faults.loss=0.2"})).rules.timeout == 18 * 10);
  }
}

}  // namespace
}  // namespace lento::test
