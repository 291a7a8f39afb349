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
