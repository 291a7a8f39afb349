#include <array>
#include <sstream>

#include "runtime/analysis/baseline.hpp"
#include "runtime/analysis/export/export.hpp"
#include "runtime/network/write_network.hpp"
#include "tests/support/helpers.hpp"
#include <lento/runtime/analysis/report/report.hpp>
#include <lento/runtime/engine/simulation.hpp>
#include <lento/runtime/network/read_network.hpp>

namespace lento::test {
namespace {

std::string report_of(const std::vector<std::string>& settings) {
  const Scratch scratch;
  run(g7_with(settings), {.out = scratch / "run"});
  return content_of(write_report(scratch / "run"));
}

TEST_SUITE("analysis") {
  TEST_CASE("the baseline is what the actors do with no selection") {
    for (const char* dynamics : {"dynamics=discrete", "dynamics=continuous"}) {
      const Watched watched(
          g7_with({dynamics, "selection=none", "duration=3", "network={links: [[1, 2, 2], [2, 3, -1], [3, 1]]}",
                   "offsets={2: [1, 2]}", "leaders.0.gain=3"}));
      const Baseline model(watched.plan, watched.plan.phases[0]);
      Eigen::MatrixXd states = watched.states.front();
      for (Step step = 0; step < watched.plan.steps; ++step) model.advance(states);
      CHECK(states.isApprox(watched.states.back(), 1e-12));
    }
  }

  TEST_CASE("a report opens with the answer") {
    check_contains(report_of({}), {"Settled 11× sooner", "33 rounds", "8 of 13 links", "Nobody was cut off"});
    check_contains(report_of({"duration=10"}), {"Not settled"});
    check_contains(report_of({"timing=free", "faults.events=[{at: 5, cut: [1, 2]}, {at: 40, mend: [1, 2]}]"}),
                   {"cut off for a while", "first after 5 rounds", "cut 1→2"});
    check_contains(report_of({"timing=free", "faults.events=[{at: 5, crash: 1}]"}),
                   {"Up to 6 agents were cut off", "still did not"});
  }

  TEST_CASE("its first sentence says whether the run worked, and if not who, when and why") {
    const auto verdict = [](const std::vector<std::string>& settings) {
      const std::string page = report_of(settings);
      const std::size_t start = page.find("<strong>");
      return page.substr(start + 8, page.find("</p>", start) - start - 8);
    };
    CHECK(verdict({}) == "It worked:</strong> every agent settled in 33 rounds.");
    check_contains(verdict({"duration=10"}), {"It did not settle", "after 10 rounds, agent "});
    check_contains(verdict({"timing=free", "duration=900", "faults.events=[{at: 5, crash: 5}]"}),
                   {"It worked in part", "agent 5 crashed after 5 rounds; the others settled"});
    check_contains(verdict({"timing=free", "faults.events=[{at: 5, crash: 1}]"}),
                   {"It did not work", "agent 1 crashed", "6 and 1 more are cut off from the leaders after 5 rounds"});
    check_contains(report_of({"timing=free", "faults.events=[{at: 5, crash: 1}]"}),
                   {"<p>2, 3, 4, 5, 6, 7</p></details>"});
  }

  TEST_CASE("no gain heads a run that did not finish, or whose last phase did not settle") {
    const Scratch scratch;
    const std::string two_phases = "leaders=[{agents: 1, input: 0}, {at: 90, agents: 6, input: 1}]";
    run(g7_with({two_phases}), {.out = scratch / "unsettled"});
    Simulation stopped(g7_with({two_phases}), {.out = scratch / "stopped"});
    stopped.step(60);
    stopped.finish();
    for (const char* name : {"unsettled", "stopped"})
      CHECK(content_of(write_report(scratch / name)).find("<strong>Settled") == std::string::npos);
    check_contains(content_of(write_comparison(std::array{scratch / "unsettled", scratch / "stopped"})),
                   {" rounds, not settled<", ">not finished<", "stopped (not finished)"});
  }

  TEST_CASE("a folder whose summary only counts gets its names from the logs") {
    const Scratch scratch;
    Summary summary = run(g7_with({"timing=free", "faults.events=[{at: 5, crash: 7}, {at: 5, cut: [3, 4]}]"}),
                          {.out = scratch / "run"});
    CHECK(summary.phases[0].cut_off_agents == std::vector<std::string>{"4", "6"});
    summary.phases[0].crashed_agents = summary.phases[0].cut_off_agents = {};
    written(scratch / "run/summary.json", summary_json(summary));
    check_contains(content_of(write_report(scratch / "run")), {"agent 7 crashed", "agents 4, 6 are cut off"});
  }

  TEST_CASE("a page tells what the reader dropped, and gives no model where states came from outside") {
    check_contains(report_of({"network={links: [[1, 2], [3, 4]], keep: reachable}"}), {"leaves 2 of 4 agents"});
    const Scratch scratch;
    Simulation simulation(g7_with(), {.out = scratch / "run"});
    simulation.set_states(Eigen::MatrixXd::Ones(1, 7));
    CHECK_FALSE(simulation.run().phases[0].settling_estimate_full);
    const std::string page = content_of(write_report(scratch / "run"));
    check_contains(page, {"states come from outside", "<strong>Settled in"});
    CHECK(page.find("sooner") == std::string::npos);
  }

  TEST_CASE("pages in one folder keep their own figures") {
    const Scratch scratch;
    run(g7_with(), {.out = scratch / "one"});
    run(g7_with({"selection=none"}), {.out = scratch / "other"});
    write_report(scratch / "one", scratch / "a.html");
    const std::string first = content_of(scratch / "figures/error.svg");
    for (int time = 0; time < 2; ++time)
      check_contains(content_of(write_report(scratch / "other", scratch / "b.html")), {"figures/error.2.svg"});
    CHECK(content_of(scratch / "figures/error.svg") == first);
  }

  TEST_CASE("runs at the edges of what can be drawn give a page without broken numbers") {
    for (const std::vector<std::string>& settings : std::vector<std::vector<std::string>>{
             {"initial=0.1"},
             {"duration=1"},
             {"record.states=0",
              "leaders=[{agents: 1, input: 0}, {at: 3, agents: 2, input: 1}, {at: 9, agents: 3, input: 2}]"},
             {"leaders.0.input=1e100", "offsets.2=1e100"},
             {"leaders.0.input=0", "initial=1e-310"},
             {"network={links: [[1, 1]]}"},
             {"network={links: [[1, 2], [2, 3], [1, 3]]}", "record.tempo=[3]", "duration=3000"},
             {"leaders.0.input=[1, 1, 1, 1]", "initial=1"}}) {
      CAPTURE(settings[0]);
      const std::string page = report_of(settings);
      for (const char* broken : {",nan", "-nan", "\"nan", ",inf", "\"inf"})
        CHECK(page.find(broken) == std::string::npos);
    }
  }

  TEST_CASE("a folder that a kill cut off anywhere still gives a report") {
    const Scratch scratch;
    run(g7_with({"record.tempo=[3]", "leaders=[{agents: 1, input: 0}, {at: 50, agents: 6, input: 1}]"}),
        {.out = scratch / "whole"});
    for (const double part : {0.03, 0.45, 0.507, 0.93}) {
      CAPTURE(part);
      std::filesystem::copy(
          scratch / "whole", scratch / "cut",
          std::filesystem::copy_options::overwrite_existing | std::filesystem::copy_options::recursive);
      std::filesystem::remove(scratch / "cut/summary.json");
      for (const char* name : {"states.csv", "links.csv", "tempo.csv", "events.jsonl"}) {
        const std::filesystem::path file = scratch / "cut" / name;
        std::filesystem::resize_file(
            file, static_cast<std::uintmax_t>(part * static_cast<double>(std::filesystem::file_size(file))));
      }
      check_contains(content_of(write_report(scratch / "cut")), {"It did not finish", "was killed", "Not finished"});
    }
  }

  TEST_CASE("a large network gets envelopes and a sample, and every figure is saved") {
    const Scratch scratch;
    run(g7_with({"network={generate: {agents: 3000}}", "duration=40", "record={states: 4, tempo: [9]}",
                 "leaders.0.input=[1, 2]"}),
        {.out = scratch / "run"});
    const std::string page = content_of(write_report(scratch / "run"));
    check_contains(page, {"range of all 3,000", "a sample of 25", "nearest to the first leaders"});
    CHECK(page.size() < 1'000'000);
    for (const std::string name :
         {"network-phase-1", "paths", "trajectories-x1-no-selection", "error", "links", "tempo-1"}) {
      check_contains(content_of(scratch / "run/figures" / (name + ".svg")), {"<svg xmlns="});
    }
  }

  TEST_CASE("a comparison names each run") {
    const Scratch scratch;
    run(g7_with(), {.out = scratch / "quick"});
    run(g7_with({"selection=none"}), {.out = scratch / "slow"});
    check_contains(content_of(write_comparison(std::array{scratch / "quick", scratch / "slow"})),
                   {">quick</td>", ">33 rounds</td>", ">11× sooner</td>", ">selection: probe</td>",
                    ">selection: none</td>", ">slow</td>", ">not settled</td>", "1 of 2 had trouble"});
  }

  TEST_CASE("exports hold the selected network at the chosen time, and strictly increasing times") {
    const Scratch scratch;
    const Watched watched(
        g7_with({R"(network={links: [['<a>"', b\], [b\, '<a>"'], [b\, =c]]})",
                 R"(leaders=[{agents: '<a>"', input: 0}, {at: 50, agents: b\, input: 1}])", "record.states=30"}),
        {.out = scratch / "run"});
    const RunFolder folder(scratch / "run");
    for (const double time : {0.0, 49.0, 50.0, 100.0}) {
      std::ostringstream graphml;
      export_graphml(folder, time, graphml);
      const Network expected{
          watched.plan.graph().with_links(watched.kept_at(static_cast<Step>(time))), watched.plan.network().names, {}};
      CHECK(links_csv(parse_network("x", graphml.str()).network) == links_csv(expected));
    }
    std::ostringstream text;
    export_dot(folder, 49, text);
    export_wide_csv(folder, text);
    check_contains(text.str(),
                   {R"("<a>\"" -> "b\\")", R"(time,"<a>"".x0",'=c.x0,b\.x0)", "\n0,", "\n30,", "\n90,", "\n100,"});
    check_contains(refusal_of([&] { export_dot(folder, 101, text); }), {"--at", "0 to 100"});
  }
}

}  // namespace
}  // namespace lento::test
