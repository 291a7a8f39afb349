#include "runtime/analysis/run_folder.hpp"
#include "runtime/log/files.hpp"
#include "runtime/log/writer.hpp"
#include "tests/support/helpers.hpp"
#include <lento/runtime/analysis/report/report.hpp>

namespace lento::test {
namespace {

TEST_SUITE("log") {
  TEST_CASE("numbers and awkward names read back exactly") {
    const Scratch scratch;
    const Network network = make_network({{"=SUM(A1)", "a,\"b\""}, {"a,\"b\"", "#東京"}});
    const std::vector<double> states{0.1 + 0.2, -1e-310, 1e100, -0.0, 5e-324, -2.2250738585072014e-308};
    constexpr int frames = 12'000;
    {
      start_run_folder(scratch / "run", {}, false);
      LogWriter writer(scratch / "run", network, 2);
      for (int time = 0; time < frames; ++time) writer.states(10 * time, states);
      writer.link(100000, network.graph.links()[1], false);
      writer.tempo(0.5, network.graph.links()[0], HUGE_VAL);
      writer.event({.time = 3, .kind = EventKind::silent, .source = "a,\"b\"", .target = "#東京"});
      writer.flush();
    }
    StatesReader reader(scratch / "run", network, 2);
    int exact = 0;
    for (Frame frame; reader.next(frame);) exact += frame.time == 10 * exact && frame.states == states ? 1 : 0;
    CHECK(exact == frames);
    check_contains(content_of(scratch / "run/links.csv"), {"\n100000,'=SUM(A1),"});
    CHECK(LinkRecordReader(scratch / "run/links.csv", network).next().value().link == 1);
    CHECK(LinkRecordReader(scratch / "run/tempo.csv", network).next().value().value == HUGE_VAL);
    CHECK(EventReader(scratch / "run").next().value().source == "a,\"b\"");
  }

  TEST_CASE("a run folder's network is read back without the rules for people's tables") {
    const Scratch scratch;
    Scenario scenario = g7_with({"leaders.0.agents=[1.0]", "selection=none"});
    scenario.network = make_network({{"1.0", "1"}, {"1", "NaN"}, {"1", "1e+05"}});
    scenario.network.positions = {{0, 1}, {2, 3}, {4, 5}, {6, 7}};
    run(scenario, {.out = scratch / "run"});
    const RunFolder stored(scratch / "run");
    CHECK(stored.plan.network().names == scenario.network.names);
    CHECK(stored.plan.network().positions == scenario.network.positions);
    for (const char* edited :
         {"target,source,weight\n1,2,1\n", "source,target,weight\n#1,2,1\n", "source,target,weight\n1,2,1"}) {
      written(scratch / "run/network.csv", edited);
      check_contains(refusal_of([&] { RunFolder{scratch / "run"}; }), {"network.csv:", "restore"});
    }
  }

  TEST_CASE("a run's own scenario gives the same bytes again") {
    const Scratch scratch;
    const std::vector<std::vector<std::string>> runs{
        {"dynamics=continuous", "duration=3", "offsets={2: [1, -1]}", "initial={3: 0.5}", "record.tempo=[3]",
         "leaders=[{agents: [1, 5], input: 1, inputs: {5: 2}}, {at: 1.5, agents: 6, input: 0, gain: 2}]"},
        {"network={generate: {kind: geometric, agents: 30}}", "timing=free", "seed=9",
         "faults={loss: 0.3, delay: [1, 4], skip: 0.1, events: [{at: 5, crash: 2}]}",
         "ros2={robots: {2: {max_speed: 3}}}"},
        {"leaders=[{agents: 1, input: 1}, {at: 900, agents: 6, input: [1, 2]}]"},
        {"leaders=[{agents: 1, inputs: {1: 1}}, {at: 900, agents: 6, input: 0, inputs: {6: [1, 2, 3]}}]"},
        {"network={links: [['=a', 'b,\"c'], [alone, alone], [x, '=a']], keep: reachable}",
         "leaders.0.agents=['=a', alone]", "initial=2"}};
    for (const std::vector<std::string>& settings : runs) {
      CAPTURE(settings[0]);
      run(g7_with(settings), {.out = scratch / "first", .force = true});
      run(read_scenario(scratch / "first/scenario.yaml"), {.out = scratch / "second", .force = true});
      for (const std::string name :
           {files::states, files::links, files::tempo, files::scenario, files::network, files::summary}) {
        CHECK(content_of(scratch / "first" / name) == content_of(scratch / "second" / name));
      }
    }
  }

  TEST_CASE("a folder of format 1 opens whole") {
    const RunFolder stored(in_source("tests/release/format-1/cut"));
    CHECK(stored.summary.status == Status::done);
    CHECK(stored.summary.phases.at(0).settling_time == 16);
    CHECK(stored.plan.events.at(0).kind == FaultKind::cut);
    CHECK(stored.end_time == 30);
    const Scratch scratch;
    check_contains(content_of(write_report(stored.path, scratch / "report.html")),
                   {"7 of 13 links", "cut 3→5", "Tempo of agent 2"});
  }

  TEST_CASE("a stored scenario that lost its axes gets them from the states") {
    const Scratch scratch;
    run(g7_with({"leaders.0.input=[1, 1]"}), {.out = scratch / "run"});
    written(scratch / "run/scenario.yaml", "{network: network.csv, duration: 100, leaders: [{agents: 1, input: 1}]}");
    CHECK(RunFolder(scratch / "run").plan.phases[0].leaders[0].input == Value{1, 1});
  }

  TEST_CASE("a folder of a later format is refused with the remedy") {
    check_contains(refusal_of([] { static_cast<void>(parse_summary(R"({"format": 99})", {"summary.json"})); }),
                   {"summary.json", "format 99", "newer Lento"});
  }

  TEST_CASE("a folder that holds files is overwritten only by force, and other files stay") {
    const Scratch scratch;
    written(scratch / "notes.txt", "mine");
    check_contains(refusal_of([&] { run(g7_with(), {.out = scratch / ""}); }), {"--force"});
    CHECK_FALSE(std::filesystem::exists(scratch / files::states));
    run(g7_with(), {.out = scratch / "", .force = true});
    write_report(scratch / "");
    written(scratch / "figures/mine.svg", "mine");
    run(g7_with(), {.out = scratch / "", .force = true});
    CHECK(content_of(scratch / "notes.txt") == "mine");
    CHECK(std::distance(std::filesystem::directory_iterator(scratch / "figures"), {}) == 1);
  }
}

}  // namespace
}  // namespace lento::test
