#include <sstream>

#include "runtime/analysis/export/export.hpp"
#include "runtime/base/hurry.hpp"
#include "runtime/engine/recorder.hpp"
#include "runtime/network/nearby.hpp"
#include "tests/support/helpers.hpp"
#include <lento/runtime/analysis/report/report.hpp>
#include <lento/runtime/analysis/wording.hpp>
#include <lento/runtime/network/read_network.hpp>

namespace lento::test {
namespace {

/// Nine points of a shuffled grid that take their places, with `KEY=VALUE` changes.
Scenario swarm_with(std::vector<std::string> settings = {}) {
  settings.insert(settings.begin(),
                  {"body=", "dynamics=continuous", "network.agents=9", "leaders.0.path=[]", "duration=30"});
  return example_with("swarm_travels.yaml", settings);
}

std::vector<Event> logged(const std::filesystem::path& folder, EventKind kind) {
  std::vector<Event> found;
  for (EventReader events(folder); const std::optional<Event> event = events.next();) {
    if (event->kind == kind) found.push_back(*event);
  }
  return found;
}

/// Nine agents in a row, one apart, but for the last, which is `gap` behind the one before it.
Eigen::MatrixXd row_ending_in(double gap) {
  Eigen::MatrixXd places = Eigen::MatrixXd::Zero(2, 9);
  places.row(0).setLinSpaced(0, 8);
  places(0, 8) = 7 + gap;
  return places;
}

TEST_SUITE("engine") {
  TEST_CASE("the spatial grid finds what a comparison of all pairs does, at any scale") {
    for (std::uint64_t seed = 1; seed <= 40; ++seed) {
      CAPTURE(seed);
      Random random(seed, Purpose::layout);
      const double scale = random_weight(random, 1e6);
      Eigen::MatrixXd places(2 + seed % 2, 40);
      for (double& axis : places.reshaped()) axis = scale * (random.uniform() - 0.5);
      if (seed % 3 == 0) places.col(0).array() += 1e9 * scale;
      const Nearby nearby(places, 0.3 * scale);
      double closest = HUGE_VAL;
      for (AgentId agent = 0; agent < 40; ++agent) {
        std::vector<AgentId> near;
        for (AgentId other = 0; other < 40; ++other) {
          const double distance = other != agent ? distance_between(places, agent, other) : HUGE_VAL;
          if (distance <= 0.3 * scale) near.push_back(other);
          closest = std::min(closest, distance);
        }
        CHECK(std::equal(near.begin(), near.end(), nearby.of(agent).begin(), nearby.of(agent).end()));
      }
      CHECK(closest_pair(places).distance == closest);
    }
  }

  TEST_CASE("patterns give places that far apart, and random starts keep their distance") {
    for (const std::string shape : {"grid", "circle", "line", "cube"}) {
      const Plan plan = make_plan(swarm_with({"network.agents=300", "leaders.0.input=0", "start=null",
                                              "formation={shape: " + shape + ", gap: 0.4, turn: 30}"}));
      CHECK(plan.dimension == (shape == "cube" ? 3 : 2));
      CHECK(closest_pair(plan.offsets).distance == doctest::Approx(0.4));
      CHECK(closest_pair(plan.initial).distance > 0.4);
    }
    const Plan plan =
        make_plan(swarm_with({"start={gap: 2, at: [1, 1], turn: 90}", "initial={9: [7, 7]}", "offsets={9: [5, 5]}"}));
    CHECK(plan.initial.col(1).isApprox(Eigen::Vector2d(1, 3)));
    CHECK(plan.initial.col(8) == Eigen::Vector2d(7, 7));
    CHECK(plan.offsets.rightCols(2) == Eigen::Matrix2d{{1, 5}, {2, 5}});
  }

  TEST_CASE("what cannot work for agents that move is refused, with the reason") {
    const auto refusal = [](const std::vector<std::string>& settings) {
      return refusal_of([&] { static_cast<void>(make_plan(swarm_with(settings))); });
    };
    check_contains(refusal({"initial={3: [9, 9], 7: [9, 9.1]}"}), {"'3' and '7' start 0.1 apart", "spacing of 0.4"});
    check_contains(refusal({"offsets.9=[1, 0.3]"}), {"'2' and '9' have places 0.3 apart"});
    check_contains(refusal({"max_speed=null"}), {"spacing", "max_speed: 0.5"});
    check_contains(refusal({"selection=eigenvector"}), {"needs a fixed network"});
    check_contains(refusal({"selection=tempo"}), {"use lag or probe"});
    check_contains(refusal({"record.tempo=[1]"}), {"need a fixed network"});
    check_contains(refusal({"network.range=null"}), {"no links", "range: 2.5"});
    check_contains(refusal({"network.range=-1"}), {"network.range", "not a positive"});
    check_contains(refusal({"network.agents=[1, b, 1]"}), {"'1' is listed twice"});
    check_contains(refusal({"network.keep=reachable"}), {"needs fixed links"});
    check_contains(refusal({"leaders.0.input=[1, 2, 3, 4]"}), {"2 or 3 axes"});
    check_contains(refusal({"spacing=null", "max_speed=null", "network.agents=1001"}), {"need a speed limit"});
  }

  TEST_CASE("threads, processes and a replay change no byte of a swarm") {
    const Scratch scratch;
    for (std::vector<std::string> settings : std::vector<std::vector<std::string>>{
             {"selection=probe", "tree=true"},
             {"max_speed=null", "spacing=null", "network.range=1.6"},
             {"network={generate: {kind: grid, agents: 25}}", "selection=eigenvector"},
             {"network={generate: {kind: grid, agents: 25}, range: 3}", "timing=free",
              "faults.events=[{at: 1, cut: [1, 2]}]"},
             {"timing=free",
              "faults={loss: 0.3, delay: [0, 3], skip: 0.1, events: [{at: 2, crash: 4}, {at: 3, cut: [1, 9]}, {at: 4, "
              "restart: 4}]}"}}) {
      CAPTURE(settings[0]);
      settings.insert(settings.begin(), {"network.agents=25", "duration=6"});
      run(swarm_with(settings), {.out = scratch / "one", .force = true, .threads = 1});
      run(read_scenario(scratch / "one/scenario.yaml"), {.out = scratch / "threads", .force = true, .threads = 5});
      run(swarm_with(settings),
          {.out = scratch / "processes", .force = true, .processes = 3, .worker_program = LENTO_PROGRAM});
      for (const char* name : {"states.csv", "links.csv", "events.jsonl"}) {
        for (const char* other : {"threads", "processes"})
          CHECK(content_of(scratch / "one" / name) == content_of(scratch / other / name));
      }
      check_contains(content_of(write_report(scratch / "one")),
                     {"in motion", "Closest distance", "no model of this run"});
    }
  }

  TEST_CASE("a live swarm keeps its spacing and reaches its places, in two processes") {
    const Summary summary =
        run(swarm_with({"timing=live", "period=0.005", "duration=45", "timeout=1", "network.range=4"}),
            {.processes = 2, .worker_program = LENTO_PROGRAM});
    CHECK(summary.closest_distance.value() >= 0.4);
    CHECK(summary.phases[0].links_kept >= 8);
    CHECK(summary.phases[0].final_error.value() <= swarm_with().tolerance);
    CHECK(summary.phases[0].jammed.empty());
  }

  TEST_CASE("the log tells which links exist at any time, and exports give those that are kept") {
    const Scratch scratch;
    const Summary summary = run(swarm_with({"network.range=1.8"}), {.out = scratch / "run"});
    const RunFolder folder(scratch / "run");
    CHECK(folder.summary.closest_distance == summary.closest_distance);
    Replay replay(folder);
    StatesReader states = folder.states();
    std::size_t wrong = 0;
    for (Frame frame; states.next(frame) && frame.time < 30;) {
      replay.advance_to(frame.time);
      const Nearby in_range(states_of(frame, 2), 1.8);
      const Graph logged = folder.plan.graph().with_links(replay.condition().intact);
      for (AgentId agent = 0; agent < 9; ++agent) {
        const auto is_from = [](const Link& link, AgentId source) { return link.source == source; };
        wrong += std::equal(logged.links_into(agent).begin(), logged.links_into(agent).end(),
                            in_range.of(agent).begin(), in_range.of(agent).end(), is_from)
                     ? 0
                     : 1;
      }
    }
    CHECK(wrong == 0);
    std::ostringstream graphml;
    export_graphml(folder, std::nullopt, graphml);
    CHECK(parse_network("x", graphml.str()).network.graph.links().size() == summary.phases[0].links_kept);
    std::filesystem::remove(scratch / "run/summary.json");
    check_contains(content_of(write_report(scratch / "run")), {"was killed", "No closer than 0.4"});
  }

  TEST_CASE("a stray is a note, and splits and reunions are events that the report opens with") {
    const Scratch scratch;
    const Scenario scenario =
        swarm_with({"start={}", "initial={9: [9, 3.5]}", "duration=60", "leaders.0.path=[{at: 40, input: [12, 0]}]"});
    check_contains(make_plan(scenario).scenario.notes.at(0), {"hold still", ": 9"});
    CHECK(run(scenario, {.out = scratch / "run"}).phases[0].settling_time);
    CHECK(logged(scratch / "run", EventKind::split).at(0).agents == std::vector<std::string>{"9"});
    CHECK(logged(scratch / "run", EventKind::reunion).at(0).time > 10);
    check_contains(content_of(write_report(scratch / "run")), {"It split once, and reunited"});
    run(swarm_with({"start={}", "network.range=1.1", "timing=free",
                    "faults.events=[{at: 1, cut: [6, 9]}, {at: 1, cut: [8, 9]}]"}),
        {.out = scratch / "cut"});
    check_contains(content_of(write_report(scratch / "cut")), {"stays apart", "agent 9 is cut off from the leaders"});
  }

  TEST_CASE("an agent whose place a crashed one takes is reported as jammed") {
    const Scratch scratch;
    const Summary summary = run(
        swarm_with({"start={}", "initial={5: [2, 2], 9: [3, 3]}", "timing=free", "faults.events=[{at: 0, crash: 5}]"}),
        {.out = scratch / "run"});
    CHECK(summary.phases[0].jammed == std::vector<std::string>{"9"});
    CHECK(logged(scratch / "run", EventKind::jammed).size() == 1);
    CHECK(summary.closest_distance.value() >= 0.4);
    check_contains(content_of(write_report(scratch / "run")),
                   {"agent 5 crashed from the start; agent 9 is jammed among the others after"});
  }

  TEST_CASE("points whose places are barely a spacing apart do not push their formation away") {
    for (const char* gap : {"0.4", "0.41", "0.43"}) {
      Simulation ring(swarm_with({"start={shape: circle, gap: 0.6}",
                                  fmt::format("formation={{shape: circle, gap: {}}}", gap), "duration=200"}));
      ring.run();
      CHECK(ring.states().cwiseAbs().maxCoeff() < 2);
    }
  }

  TEST_CASE("coordinates as in UTM keep the spacing, and those that rounding would break are refused") {
    const auto at = [](const char* where) {
      return swarm_with({fmt::format("start.at=[{0}, {0}]", where), fmt::format("leaders.0.input=[{0}, {0}]", where),
                         "formation.gap=0.4"});
    };
    CHECK(Simulation(at("9e6")).run().warnings.empty());
    check_contains(refusal_of([&] { Simulation{at("1e15")}; }), {"1e+15", "rounding", "origin"});
    check_contains(refusal_of([&] {
                     run(swarm_with({"leaders.0.path=[{at: 9, input: [0, 1e12]}]", "formation.gap=1"}));
                   }),
                   {"1e+12", "rounding"});
    for (const char* key : {"body={delay: -1}", "body={pose_error: -1}", "start.jitter=-1"})
      check_contains(refusal_of([&] { static_cast<void>(make_plan(swarm_with({key}))); }),
                     {"-1 is negative", "0 or more"});
  }

  TEST_CASE("a hurry ends the dealing of places, and the log says so") {
    std::string warning;
    const Hurry hurry([] { return true; });
    Simulation simulation(swarm_with({"body={}", "places=nearest", "network.agents=3000", "formation={shape: line}"}),
                          {.observer = {.on_event = [&](const Event& event) { warning += event.message; }}});
    check_contains(warning, {"not dealt"});
  }

  TEST_CASE("a broken spacing is a warning that names the worst moment, and one that holds is none") {
    const Scratch scratch;
    const Plan plan = make_plan(swarm_with());
    Recorder recorder(plan, {.folder = scratch / "run"});
    recorder.start({plan.phases[0]}, row_ending_in(0.4));
    Step step = 0;
    for (const double gap : {0.3, 0.125, 0.25, 1.0}) recorder.advance(++step, row_ending_in(gap));
    const Summary summary = recorder.finish(Status::done);
    REQUIRE(summary.warnings.size() == 1);
    check_contains(summary.warnings[0], {"spacing of 0.4 was broken", "time 0.1, agents '8' and '9'", "within 0.125"});
    CHECK(RunFolder(scratch / "run").summary.warnings == summary.warnings);
    CHECK(logged(scratch / "run", EventKind::warning).at(0).time == 0.05);
    check_contains(summary_text(summary, plan.rules.dynamics), {"\nwarning: " + summary.warnings[0]});
  }

  TEST_CASE("the summary, the console and the report name those that the closest distance leaves out") {
    const Scratch scratch;
    const Plan plan = make_plan(swarm_with());
    Recorder recorder(plan, {.folder = scratch / "run", .on_robots = true});
    Mask located(9, true);
    located[2] = located[8] = false;
    recorder.set_located(located);
    recorder.start({plan.phases[0]}, row_ending_in(0.1));
    located[2] = true;
    recorder.set_located(located);
    for (const Step step : {10, 20}) recorder.advance(step, row_ending_in(0.1));
    const std::string console = summary_text(recorder.finish(Status::done), plan.rules.dynamics);
    const Summary summary = RunFolder(scratch / "run").summary;
    CHECK(summary.closest_distance == 1);
    CHECK(summary.warnings.empty());
    CHECK(summary.unlocated == std::vector<std::string>{"9"});
    REQUIRE(summary.located_late.size() == 1);
    const std::string page = content_of(write_report(scratch / "run"));
    for (const std::string& text : {console, page})
      check_contains(text, {"never located: 9", "until they were located: 3 at 0.5"});
    check_contains(page, {"Left out while not located: agents 9, 3."});
  }

  TEST_CASE("max_speed holds for states of any axes, and leaves the estimates out") {
    const Watched watched(g7_with({"max_speed=0.02", "initial=1"}));
    CHECK((watched.states[11] - watched.states[10]).cwiseAbs().maxCoeff() == doctest::Approx(0.02));
    CHECK(watched.summary.phases[0].settling_time > 45);
    CHECK_FALSE(watched.summary.phases[0].settling_estimate_full);
  }
}

}  // namespace
}  // namespace lento::test
