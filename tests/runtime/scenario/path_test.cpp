#include "runtime/actors/supervisor/pacer.hpp"
#include "runtime/analysis/baseline.hpp"
#include "runtime/network/spectrum/lag.hpp"
#include "runtime/scenario/path_file.hpp"
#include "tests/support/helpers.hpp"
#include <lento/runtime/analysis/report/report.hpp>

namespace lento::test {
namespace {

TEST_SUITE("scenario") {
  TEST_CASE("an input moves straight from point to point, jumps between two of one time, and then stays") {
    const Plan plan =
        make_plan(g7_with({"leaders=[{agents: 1, input: 0}, {at: 10, agents: [1, 2], input: 1, inputs: {2: 7}, path: "
                           "[{at: 20, input: [3, 1]}, {at: 20, input: 0}, {at: 22.5, input: 5}]}]"}));
    const PlannedPhase& phase = plan.phases[1];
    CHECK(phase.input_of(phase.leaders[0], 0) == Eigen::Vector2d(1, 1));
    CHECK(phase.input_of(phase.leaders[0], 5) == Eigen::Vector2d(2, 1));
    CHECK(phase.input_of(phase.leaders[0], 11) == Eigen::Vector2d(2, 2));
    CHECK(phase.held().leaders == std::vector<PlannedLeader>{{0, {5, 5}}, {1, {7, 7}}});
    CHECK(plan_phase(plan, plan.described(phase)).held(11).leaders == phase.held(11).leaders);
  }

  TEST_CASE("agents trail a moving input by their lag, in both models, and it restarts no selection") {
    for (const char* dynamics : {"dynamics=discrete", "dynamics=continuous"}) {
      const Watched watched(g7_with({dynamics, "step=0.125", "selection=lag", "duration=400",
                                     "leaders.0={agents: 1, input: 0, path: [{at: 200, input: 20}]}"}));
      const Plan& plan = watched.plan;
      const Eigen::VectorXd lag =
          lags(plan.graph().with_links(watched.summary.phases[0].kept), plan.plant_of(plan.phases[0])).value();
      CHECK((20 - watched.states[plan.step_of(200)].array()).matrix().isApprox(0.1 * lag.transpose(), 1e-9));
      CHECK(plan.step_of(watched.changes.back().time) < 7);
      CHECK(watched.summary.phases[0].settling_time.value() > 200);
    }
    check_contains(run(g7_with({"leaders.0.path=[{at: 500, input: 1}]"})).phases[0].notes.back(), {"no settling time"});
  }

  TEST_CASE("the report draws a moving input against a baseline that follows it too") {
    const Scratch scratch;
    const Watched watched(g7_with({"selection=none", "leaders.0.path=[{at: 50, input: [1, 2]}]"}),
                          {.out = scratch / "run"});
    const Baseline model(watched.plan, watched.plan.phases[0]);
    Eigen::MatrixXd states = watched.states.front();
    for (Step step = 0; step < watched.plan.steps; ++step) model.advance(states, step);
    CHECK(states.isApprox(watched.states.back(), 1e-12));
    check_contains(content_of(write_report(scratch / "run")), {"trails the input"});
  }

  TEST_CASE("a path's table is read by its header, or else as time and axes") {
    const Scratch scratch;
    std::vector<std::string> notes;
    for (const char* text :
         {"# x,y,t\n1,2,0\n3,4,5\n", "t [ms] x [cm] y [m]\n0\t100\t2\n5000\t300\t4\n",
          "Time,x,y\n0 sec,1,2\n5 sec,3,4\n", ",x,y,time\n0,1,2,0 days 00:00:00\n1,3,4,0 days 00:00:05\n",
          "t,x,y\n00:00:00,1,2\n00:00:05,3,4\n",
          "%time,field.position.x,field.position.y,field.orientation.x\n0,1,2,9\n5,3,4,9\n", "0,1,2\n5,3,4",
          "time,x,y\n0,1,2\n5,3,4\n", "Y;T;X\r\n2,0;0;1\r\n4;5;3\r\n", ",x1,x0,at\n0,2,1,0\n1,4,3,5\n",
          "# mine\n0 1 2\n5 3 4\n"}) {
      CAPTURE(text);
      const std::vector<Waypoint> path = read_path(written(scratch / "p.csv", text), {}, {}, notes);
      CHECK(path_row(path.at(0), false) + path_row(path.at(1), false) == "0,1,2\n5,3,4\n");
    }
    const auto refusal = [&](const char* text) {
      return refusal_of([&] { static_cast<void>(read_path(written(scratch / "p.csv", text), {}, {}, notes)); });
    };
    check_contains(refusal("time,x,yaw\n0,1,2\n"), {"p.csv:1:", "'yaw'"});
    check_contains(refusal("x,y\n0,1\n"), {"p.csv:1:", "no column"});
    check_contains(refusal("0,1\n4,2\n3,1\n"), {"p.csv:3:", "sort the rows"});
    check_contains(refusal("0,1,1\n4,2\n"), {"p.csv:1:", "column 3, but the table has 2"});
    check_contains(refusal("t,x\n0,1,5\n2,3,5\n"), {"p.csv:2:", "decimals with a point"});
    check_contains(refusal("t,x,y\n1,0,0\n1,2,0\n1,2,2\n"), {"p.csv:4:", "same time"});
    check_contains(refusal("t,id,x,y\n0,1,0,0\n0,2,5,5\n1,1,1,0\n"), {"2 agents"});
    check_contains(refusal("t,x^0,x^1,y^0,y^1\n0,0,1,0,1\n"), {"polynomials"});
    check_contains(refusal("lat,lon\n48,11\n48,12\n"), {"geographic"});
    check_contains(refusal("0,0,0,0\n1,1,1,3.14\n"), {"without a header", "4 columns"});
    for (const Phase& phase : {Phase(), Phase{.input = {0, 0, 0}}}) {
      const auto read_by_speed = [&] {
        static_cast<void>(read_path(written(scratch / "p.csv", "0,0,0\n1,1,3.14\n"), phase, {.speed = 1}, notes));
      };
      check_contains(refusal_of(read_by_speed), {"without a header", "3 columns"});
    }
    check_contains(
        refusal_of([&] { static_cast<void>(read_path(written(scratch / "p.yml", "- x: 1\n"), {}, {}, notes)); }),
        {"YAML file"});
    const std::string late = written(scratch / "p.csv", "t,x\n5000,1\n5005,2\n").string();
    check_contains(list_some(make_plan(g7_with({"leaders.0.path=" + late})).scenario.notes), {"after the run's end"});
    check_contains(refusal("t,x\n0,nan\n"), {"p.csv:2:", "'nan'"});
    check_contains(refusal("t,x\n"), {"no points"});
  }

  TEST_CASE("a path that would be misread is refused, and its remedy gives the right one") {
    struct Case {
      const char* text;
      const char* cause;
      const char* options;
    };
    for (const Case& one :
         {Case{"0,0\n4,3\n", "without a header", "speed: 1"}, Case{"# x,y\n0,0\n4,3\n", "speed", "speed: 1"},
          Case{"t,x\n0,0\n4,3\n", "1 axes, but the input 2", "columns: [t, x], speed: 1"},
          Case{"t,x,y\n1700000000,0,0\n1700000005,4,3\n", "times: phase", "times: phase"},
          Case{"t,x,y\n2026-01-01 10:00:00,0,0\n2026-01-01 10:00:05,4,3\n", "times: phase", "times: phase"},
          Case{"10 0 0 1 0 0 0 1\n15 4 3 1 0 0 0 1\n", "without a header", "columns: [2, 3]"},
          Case{"# timestamp tx ty tz qx qy qz qw\n0 0 0 1 0 0 0 1\n5 4 3 1 0 0 0 1\n", "3 axes",
               "columns: [tx, ty], times: phase"},
          Case{"when,east,north\n10,0,0\n15,4,3\n", "time_column", "time_column: when, columns: [east, north]"}}) {
      CAPTURE(one.text);
      const Scratch scratch;
      const std::string file = written(scratch / "p.csv", one.text).string();
      const auto plan_with = [](const std::string& path) {
        return make_plan(
            g7_with({"leaders=[{agents: 1, input: 0}, {at: 10, agents: 1, input: [0, 0], path: " + path + "}]"}));
      };
      check_contains(refusal_of([&] { plan_with(file); }), {"p.csv:", one.cause});
      const PlannedPhase phase = plan_with("{file: " + file + ", " + one.options + "}").phases[1];
      CHECK(phase.path.back() == PlannedWaypoint{5, {4, 3}});
      CHECK(plan_with("{points: [[4, 3]], speed: 1}").phases[1].path.back() == phase.path.back());
    }
  }

  TEST_CASE("a table's headings go the short way, and turns beyond one circle go as written") {
    const Scratch scratch;
    const auto turns_from = [&](const Value& written_turns) {
      std::string table = path_header(1, true);
      for (double time = 0; const double turn : written_turns) table += path_row({time++, {0}, turn}, true);
      std::vector<std::string> notes;
      Value turns;
      for (const Waypoint& point : read_path(written(scratch / "p.csv", table), {}, {}, notes))
        turns.push_back(point.turn.value());
      return turns;
    };
    CHECK(turns_from({170, 179, -179, -170, 175}) == Value{170, 179, 181, 190, 175});
    CHECK(turns_from({10, 1, 359, 270, 0}) == Value{10, 1, -1, -90, 0});
    CHECK(turns_from({180, -180, 180}) == Value{180, 180, 180});
    for (const Value& as_written : {Value{0, 360, 0}, Value{0, 180, 0, -180}, Value{0, 270, 720}, Value{-90, 270}})
      CHECK(turns_from(as_written) == as_written);
  }

  TEST_CASE("a run folder's path is replayed as it ran, whatever the rules for tables are") {
    const Scratch scratch;
    Phase phase{.path = std::vector<Waypoint>(30, {1, {0}, 179})};
    phase.path[28].input = {1};
    phase.path[29] = {1, {2}, -179};
    std::string table = path_header(1, true);
    for (const Waypoint& point : phase.path) table += path_row(point, true);
    std::filesystem::create_directory(scratch / "paths");
    phase.path_file = written(scratch / stored_path_name(phase.path), table).string();
    std::vector<std::string> notes;
    CHECK(stored_path_name(read_path_file(phase, notes)) == stored_path_name(phase.path));
  }

  TEST_CASE("a path that cannot be followed is refused") {
    const auto refusal = [](const std::string& phase) {
      return refusal_of([&] {
        static_cast<void>(make_plan(g7_with({"leaders=[{agents: 1, input: 0}, {at: 9, agents: 1, " + phase + "}]"})));
      });
    };
    check_contains(refusal("path: [{at: 3, input: 1}]"), {"leaders.1.path.0.at", "from 9 on", "start of the run"});
    check_contains(refusal("path: [{at: 30, input: [1, 2]}, {at: 40, input: [1, 2, 3]}]"), {"path.1.input", "3 axes"});
    check_contains(refusal("path: [{input: 1}]"), {"the key at is required"});
    check_contains(refusal("path: [{at: 30, input: 1}], inputs: {1: 0}"), {"every leader its own"});
    check_contains(refusal("path: absent.csv"), {"no file 'absent.csv'"});
    check_contains(refusal("input: 1, gain: 2, reselect: false"), {"leaders.1.reselect", "same agents and gain"});
    check_contains(refusal_of([] { static_cast<void>(parse_phase("command", "{path: p.csv}", {})); }),
                   {"cannot be named here"});
  }

  TEST_CASE("a run folder holds its paths, short or long, and replays without their files") {
    for (const int points : {3, 300}) {
      const Scratch scratch;
      std::string table;
      for (int point = 1; point <= points; ++point) table += path_row({0.013 * point, {std::sin(point), 1}}, false);
      const std::filesystem::path file = written(scratch / "p.csv", table);
      run(g7_with({"dynamics=continuous", "duration=4", "leaders.0.path=" + file.string()}),
          {.out = scratch / "first"});
      std::filesystem::remove(file);
      run(read_scenario(scratch / "first/scenario.yaml"),
          {.out = scratch / "second", .processes = 2, .worker_program = LENTO_PROGRAM});
      for (const char* name : {"states.csv", "scenario.yaml"})
        CHECK(content_of(scratch / "first" / name) == content_of(scratch / "second" / name));
    }
  }

  TEST_CASE("a stream of inputs makes one phase and holds no more than a few orders") {
    const Scratch scratch;
    const Plan plan = make_plan(g7_with({"timing=live", "period=1", "duration=5000", "record.states=0"}));
    Pacer pacer(plan, {.folder = scratch / "run"});
    pacer.start();
    std::size_t most_orders = 0;
    for (Step step = 0; step < plan.steps; ++step) {
      pacer.set_input({static_cast<double>(step)}, step);
      most_orders = std::max(most_orders, pacer.next_grant().value().timetable.orders.size());
      std::optional<LogBlock> block = LogBlock{step, std::vector<double>(7)};
      pacer.record({&block, 1}, step);
    }
    CHECK(most_orders <= 3);
    CHECK(pacer.recorder().finish(Status::done).phases.size() == 2);
    CHECK(make_plan(read_scenario(scratch / "run/scenario.yaml")).phases.at(1).held(1000).leaders[0].input ==
          Value{1000});
  }
}

}  // namespace
}  // namespace lento::test
