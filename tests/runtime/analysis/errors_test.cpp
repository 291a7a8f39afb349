// The summary, the logs and the page tell the same errors.
#include <fmt/format.h>

#include "runtime/analysis/errors.hpp"
#include "tests/support/helpers.hpp"
#include <lento/runtime/analysis/report/report.hpp>
#include <lento/runtime/engine/simulation.hpp>

namespace lento::test {
namespace {

using Settings = std::vector<std::string>;

Scenario path_of_four(Settings settings) {
  settings.insert(settings.begin(),
                  {"network={generate: {kind: path, agents: 4}}", "leaders.0.input=0", "duration=600"});
  return g7_with(settings);
}

std::string page_of(const Scenario& scenario) {
  const Scratch scratch;
  Simulation(scenario, {.out = scratch / "run"}).run();
  return content_of(write_report(scratch / "run"));
}

/// The greatest error at each recorded time of the last phase.
std::vector<double> logged_errors(const std::filesystem::path& folder, double from) {
  std::vector<double> greatest;
  visit_errors(RunFolder(folder), [&](double time, const Eigen::MatrixXd& errors) {
    if (time >= from) greatest.push_back(errors.cwiseAbs().maxCoeff<Eigen::PropagateNumbers>());
  });
  return greatest;
}

TEST_SUITE("analysis") {
  TEST_CASE("the errors in the logs have the summary's end, peak and settling time") {
    const Settings leaders{"leaders=[{agents: [1], input: 0}]", "leaders=[{agents: [1, 6], input: 0, inputs: {6: 1}}]",
                           "leaders=[{agents: [1], input: 0, path: [{at: 40, input: 3}]}]",
                           "leaders=[{agents: [1], input: 0, path: [{at: 1500, input: 3}]}]",
                           "leaders=[{agents: [1], input: 1}, {at: 20, agents: [6, 2], input: 2}]"};
    const Settings events{"[]",
                          "[{at: 0, stuck: 3, state: 4}]",
                          "[{at: 30, stuck: 4}]",
                          "[{at: 9, crash: 3}]",
                          "[{at: 9, crash: 3}, {at: 70, restart: 3}]",
                          "[{at: 5, lie: 4, state: 2}]"};
    for (const std::string& phases : leaders) {
      for (const std::string& faults : events) {
        for (const std::string selection : {"none", "lag"}) {
          CAPTURE(phases);
          CAPTURE(faults);
          CAPTURE(selection);
          const Scratch scratch;
          const Scenario scenario = g7_with({phases, "faults.events=" + faults, "selection=" + selection, "timing=free",
                                             "duration=200", "tolerance=0.01", "offsets={2: 0.5}"});
          const PhaseSummary phase =
              Simulation(scenario, {.out = scratch / "run", .is_scratch = true}).run().phases.back();
          const std::vector<double> errors = logged_errors(scratch / "run", phase.at);
          CHECK(errors.back() == doctest::Approx(phase.final_error.value()).epsilon(1e-12));
          CHECK(std::ranges::max(errors) == doctest::Approx(phase.peak_error.value()).epsilon(1e-12));
          const auto outside = std::find_if(errors.rbegin(), errors.rend(), [](double error) { return error > 0.01; });
          const bool has_settled = phase.can_settle && outside != errors.rbegin();
          CHECK(phase.settling_time == (has_settled ? std::optional<double>(errors.rend() - outside) : std::nullopt));
        }
      }
    }
  }

  TEST_CASE("an equilibrium beside a stuck agent has settled, and the page says why it is not the input") {
    const Scenario scenario = path_of_four({"selection=none", "faults.events=[{at: 0, stuck: 4, state: 4}]"});
    Simulation simulation(scenario);
    const PhaseSummary phase = simulation.run().phases[0];
    CHECK(simulation.states().isApprox(Eigen::RowVector4d(1, 2, 3, 4)));
    CHECK(phase.settling_time);
    CHECK(phase.final_error.value() < 1e-12);
    CHECK_FALSE(phase.settling_estimate_full);
    check_contains(page_of(scenario), {"It worked in part", "agent 4 got stuck, which keeps others from the input"});
  }

  TEST_CASE("the page names the agent that has the final error, and never a stuck one") {
    check_contains(page_of(path_of_four({"selection=none", "duration=5", "initial={1: 1, 2: -9, 3: 3, 4: 4}",
                                         "faults.events=[{at: 0, stuck: 4, state: 4}]"})),
                   {"agent 2 was still"});
  }

  TEST_CASE("a rule under leaders that disagree gets a warning, and no gain") {
    const Scenario scenario = path_of_four({"selection=lag", "leaders.0.agents=[1, 4]", "leaders.0.inputs={4: 1}"});
    const Summary summary = Simulation(scenario).run();
    check_contains(list_some(summary.warnings), {"the leaders disagree", "selection: none"});
    CHECK_FALSE(summary.phases[0].settling_estimate_full);
    const std::string page = page_of(scenario);
    check_contains(page, {"Selection changed the outcome"});
    CHECK(page.find("× sooner") == std::string::npos);
  }

  TEST_CASE("an input that never stops has no settling time, however closely it is followed") {
    const auto phase_for = [](const std::string& path) {
      return Simulation(path_of_four({"tolerance=5", "leaders.0.path=" + path})).run().phases[0];
    };
    for (const char* path :
         {"[{at: 600, input: 1}]", "[{at: 900, input: 1}]", "[{at: 300, input: 1}, {at: 600, input: 0}]"}) {
      CHECK_FALSE(phase_for(path).settling_time);
      CHECK_FALSE(phase_for(path).can_settle);
    }
    CHECK(phase_for("[{at: 300, input: 1}, {at: 900, input: 1}]").settling_time == 300);
    Simulation streamed(path_of_four({"tolerance=5"}));
    for (double input = 0; streamed.step(); input += 1e-3) streamed.set_input({input});
    CHECK_FALSE(streamed.finish().phases.back().settling_time);
    check_contains(page_of(path_of_four({"leaders.0.path=[{at: 600, input: 1}]"})), {"The input never stopped"});
  }

  TEST_CASE("settled waits for tempo to prune, and ends when bodies only nudge one another") {
    const PhaseSummary pruned =
        Simulation(path_of_four({"selection=tempo", "tolerance=0.5", "duration=settled"})).run().phases[0];
    CHECK(pruned.links_kept == 3);
    const Summary crowded =
        Simulation(parse_scenario(
                       "s.yaml",
                       "{network: {agents: 9, range: 2.5}, start: {gap: 0.8}, formation: {gap: 0.445}, max_speed: 0.5,"
                       " spacing: 0.4, body: {max_acceleration: 1, pose_error: 0.02}, tolerance: 0.001,"
                       " duration: settled, max_duration: 2000, leaders: [{agents: [1], input: [1, 0]}]}",
                       {}))
            .run();
    CHECK(crowded.end_time < 500);
    check_contains(list_some(crowded.warnings), {"get no nearer"});
  }
}

}  // namespace
}  // namespace lento::test
