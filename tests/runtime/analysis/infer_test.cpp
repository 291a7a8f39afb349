#include <cmath>
#include <sstream>

#include <unsupported/Eigen/MatrixFunctions>

#include "runtime/analysis/infer/infer.hpp"
#include "tests/support/helpers.hpp"
#include <lento/runtime/network/components.hpp>
#include <lento/runtime/network/spectrum/fsn.hpp>

namespace lento::test {
namespace {

/// A step of the input from about 0 to 1 at agent 0, by the matrix exponential, at uneven times with Gaussian noise.
struct Experiment {
  Experiment(Network links, Random& random, double noise, bool wide)
      : network(std::move(links)), plant{std::vector<double>(network.names.size()), std::nullopt} {
    plant.gains[0] = 1;
    const Eigen::MatrixXd laplacian = dense_laplacian(network.graph, plant.gains);
    const double tick = 4 / slowest_eigenvalue(network.graph, plant).value() / 1200;
    const Eigen::MatrixXd flow = (-tick * laplacian).exp();
    Eigen::VectorXd error(network.graph.agents());
    for (double& entry : error) entry = 0.3 * random.uniform() - 1;
    std::ostringstream text;
    text.precision(17);
    text << (wide ? "Time," + list_some(network.names, 99) : "agent,t,x") << '\n';
    for (int sample = 0; sample < 1200; ++sample, error = flow * error) {
      if (chance(random, 0.7)) continue;
      const double time = 1000 + sample * tick;
      if (wide) text << time;
      for (AgentId agent = 0; agent < network.graph.agents(); ++agent) {
        const double value =
            1 + error[agent] +
            noise * std::sqrt(-2 * std::log(1 - random.uniform())) * std::cos(2 * std::numbers::pi * random.uniform());
        text << (wide ? "" : network.names[agent] + ',');
        if (!wide) text << time;
        text << ',';
        if (chance(random, 0.95)) text << value;
        text << (wide && agent + 1 < network.graph.agents() ? "" : "\n");
      }
    }
    const Scratch scratch;
    recording = read_recording(written(scratch / "recording.csv", text.str()), network);
  }

  Network network;
  Plant plant;
  Recording recording;
};

Mask kept_by(const Advice& advice) {
  Mask kept;
  for (const LinkAdvice& link : advice.links) kept.push_back(link.keep());
  return kept;
}

TEST_SUITE("analysis") {
  TEST_CASE("a clean recording of G7, long or wide, gives its leader, tempos, FSN network and gain") {
    for (const bool wide : {false, true}) {
      Random random(1, Purpose::network);
      const Experiment experiment(paper::g7(), random, 1e-5, wide);
      const Graph& graph = experiment.network.graph;
      const SlowestMode mode = SlowestMode::find(graph, experiment.plant).value();
      const Advice advice = infer(graph, experiment.recording, {});
      CHECK(advice.leaders == std::vector<AgentId>{0});
      CHECK(kept_by(advice) == fsn_links(graph, experiment.plant, mode));
      for (const Link& link : graph.links())
        CHECK(advice.links[graph.id_of(link)].tempo.value() ==
              doctest::Approx(std::exp(mode.log_tempo(link.target, link.source))).epsilon(1e-3));
      CHECK(advice.observed_rate.value() == doctest::Approx(0.0934).epsilon(0.001));
      CHECK(advice.speedup.value() == doctest::Approx(1 / 0.0934).epsilon(0.001));
    }
  }

  TEST_CASE("at any noise the advice cuts nobody off, and the uncertainties cover the errors") {
    std::size_t estimates = 0;
    std::size_t covered = 0;
    for (std::uint64_t seed = 1; seed <= 20; ++seed) {
      CAPTURE(seed);
      Random random(seed, Purpose::network);
      const Experiment experiment(random_network(random, 8, true), random, std::pow(10, -static_cast<double>(seed % 5)),
                                  seed % 2 == 0);
      const Graph& graph = experiment.network.graph;
      const SlowestMode mode = SlowestMode::find(graph, experiment.plant).value();
      const std::vector<AgentId> leaders{0};
      const Advice advice = infer(graph, experiment.recording, {seed > 10 ? leaders : std::vector<AgentId>()});
      CHECK(ids_where(reachable(graph, Outgoing(graph), leaders, kept_by(advice)), false).empty());
      for (const Link& link : graph.links()) {
        const LinkAdvice& one = advice.links[graph.id_of(link)];
        estimates += one.tempo ? 1 : 0;
        covered += one.tempo && std::abs(*one.tempo - std::exp(mode.log_tempo(link.target, link.source))) <=
                                    3 * one.uncertainty
                       ? 1
                       : 0;
      }
    }
    CHECK(estimates > 200);
    CHECK(covered >= estimates * 97 / 100);
  }

  TEST_CASE("noise alone keeps every link and says so; the wrong leader is not cut off from") {
    Random random(2, Purpose::network);
    const Experiment drowned(paper::g7(), random, 100, true);
    const Advice advice = infer(drowned.network.graph, drowned.recording, {});
    CHECK(ids_where(kept_by(advice), false).empty());
    check_contains(advice.notes.at(0), {"noise"});

    const Experiment clean(paper::g7(), random, 1e-5, true);
    const std::vector<AgentId> claimed{3};
    CHECK(ids_where(reachable(clean.network.graph, Outgoing(clean.network.graph), claimed,
                              kept_by(infer(clean.network.graph, clean.recording, {claimed}))),
                    false)
              .empty());
  }

  TEST_CASE("advice that is predicted to be slower is not given, nor any for agents that do not settle") {
    Random random(3, Purpose::network);
    const Experiment clean(paper::g7(), random, 1e-5, true);
    int withheld = 0;
    for (AgentId leader = 0; leader < 7; ++leader) {
      const Advice advice = infer(clean.network.graph, clean.recording, {{leader}, {}, 50});
      CHECK(advice.speedup.value_or(1) >= 1);
      CHECK((advice.speedup || ids_where(kept_by(advice), false).empty()));
      withheld += advice.speedup ? 0 : 1;
    }
    CHECK(withheld > 0);

    std::string walk = "time,1,2,3,4,5,6,7\n";
    for (int time = 0; time < 60; ++time) {
      walk += std::to_string(time);
      for (int agent = 0; agent < 7; ++agent) walk += ',' + std::to_string(time * (1 - 0.1 * agent));
      walk += '\n';
    }
    const Scratch scratch;
    const Advice advice =
        infer(clean.network.graph, read_recording(written(scratch / "r.csv", walk), clean.network), {{0}});
    CHECK(ids_where(kept_by(advice), false).empty());
    check_contains(advice.notes.back(), {"do not settle"});
  }

  TEST_CASE("times are read in seconds, however they are written") {
    const Scratch scratch;
    const auto read_as = [&](const std::string& name, const std::string& first, const std::string& last,
                             const RecordingOptions& options = {}) {
      return read_recording(written(scratch / "r.csv", name + ",1\n" + first + ",0\n" + last + ",1\n"), paper::g7(),
                            options);
    };
    for (const auto& [name, first, last] :
         std::vector<std::array<const char*, 3>>{{"time", "2026-03-01T00:59:59+01:00", "2026-03-01 00:00:01.5Z"},
                                                 {"time", "23:59:59", "00:00:01.5"},
                                                 {"time", "59:57.0", "59:59.5"},
                                                 {"Time (ms)", "500", "3000"},
                                                 {"t_us", "0", "2500000"},
                                                 {"stamp", "1700000000000", "1700000002500"},
                                                 {"__time", "1700000000000000000", "1700000002500000000"}}) {
      CHECK(read_as(name, first, last).span == doctest::Approx(2.5));
    }
    check_contains(list_some(read_as("time", "1700000000", "1700000009", {.from = "3"}).notes),
                   {"--from cuts nothing", "1700000009"});
    check_contains(list_some(read_as("time", "10:00:00", "10:00:09", {.until = "10:01:00"}).notes),
                   {"--until cuts nothing"});
    check_contains(refusal_of([&] { read_as("time", "10:00:00", "10:00:09", {.from = "5"}); }),
                   {"widen", "from 0 to 9"});
    check_contains(refusal_of([&] { read_as("time", "01/02/2026 10:00", "1"); }), {"r.csv:2", "not a time"});
    check_contains(refusal_of([&] { read_as("zeit", "0", "1"); }), {"a time column", "--time-column"});
    CHECK(read_as("zeit", "0", "1", {.time_column = "Zeit"}).span == 1);
  }

  TEST_CASE("columns are paired off with the agents by name or by option, and refused where they do not pair off") {
    const Scratch scratch;
    const Network pair = make_network({{"1", "2", 1}});
    const std::string wide = "\n0,1,2,3,4\n1,1,2,3,4\n";
    const std::string tall = "\n0,1,1,2\n0,2,3,4\n1,1,1,2\n1,2,3,4\n";
    const auto values_in = [&](const std::string& text, const RecordingOptions& options = {}) {
      Value values;
      for (const Recording::Track& track : read_recording(written(scratch / "r.csv", text), pair, options).tracks)
        values.push_back(track.at(0).value);
      return values;
    };
    for (const std::string& text : {"t,x1,y1,x2,y2" + wide, "t,1.x,1.y,2_pos_x,2_pos_y" + wide,
                                    "t,/robot_1/odom/pose/pose/position/x,/robot_1/odom/pose/pose/position/y,/lab/2/"
                                    "pose/position/x,/lab/2/pose/position/y,/lab/2/pose/orientation/x" +
                                        wide,
                                    "t,robot_id,pos_x,pos_y" + tall, "t,Drone,x [m],y [m],vel_x" + tall}) {
      CAPTURE(text);
      CHECK(values_in(text) == Value{1, 2, 3, 4});
    }
    const auto refusal = [&](const std::string& text) { return refusal_of([&] { values_in(text); }); };
    check_contains(refusal("t,0,1\n0,5,6\n1,5,6\n"), {"'0' is no agent's", "agent '2' has none", "--state-columns"});
    CHECK(values_in("t,0,1\n0,5,6\n1,5,6\n", {.state_columns = {"0", "1"}}) == Value{5, 6});
    check_contains(refusal("t,x1,x2,x3,x4" + wide), {"'x3'", "--state-columns"});
    CHECK(values_in("t,x1,x2,x3,x4" + wide, {.state_columns = {"x1", "x2", "x3", "x4"}}) == Value{1, 2, 3, 4});
    CHECK(values_in("t,1 [cm],2.0\n0,500,6\n1,500,6\n") == Value{5, 6});
    check_contains(refusal("t,1,two\n0,5,6\n1,5,6\n"), {"'two' is no agent's", "agent '2' has none"});
    check_contains(refusal("t,robot,battery\n0,1,5\n1,1,5\n"), {"states", "--state-columns"});
    check_contains(refusal("t,who,east,north" + tall), {"no agent column", "--agent-column"});
    check_contains(refusal("t,robot,east,north" + tall), {"states", "--state-columns"});
    CHECK(values_in("t,who,east,north" + tall, {.agent_column = "who", .state_columns = {"east", "north"}}) ==
          Value{1, 2, 3, 4});
  }

  TEST_CASE("a recording may print its agents as floating-point numbers") {
    const Scratch scratch;
    const auto read_as = [&](const std::string& agent) {
      const std::string text = "time,agent,x0\n0," + agent + ",1\n1," + agent + ",2\n";
      return read_recording(written(scratch / "r.csv", text), paper::g7());
    };
    for (const char* seven : {"7", "7.0", "7.000000000000000000e+00"}) CHECK(read_as(seven).tracks.at(6).size() == 2);
    for (const char* other : {"7.5", "007"})
      check_contains(refusal_of([&] { static_cast<void>(read_as(other)); }), {"r.csv:2", "not an agent"});
  }

  TEST_CASE("a recording that does not fit is refused with its line") {
    const Scratch scratch;
    const auto refusal = [&](const char* text) {
      return refusal_of([&] { static_cast<void>(read_recording(written(scratch / "r.csv", text), paper::g7())); });
    };
    check_contains(refusal("time,agent,x0\n0,1,0\n1,ghost,0\n"), {"r.csv:3", "'ghost'"});
    check_contains(refusal("time,1,2\n0,1,0\n1,oops,0\n"), {"r.csv:3", "'oops'"});
    check_contains(refusal("a,b\n1,2\n"), {"r.csv:1", "time,agent,x0"});
    check_contains(refusal("time,1\n0,1\n"), {"two different times"});
  }
}

}  // namespace
}  // namespace lento::test
