#include <algorithm>

#include <unsupported/Eigen/MatrixFunctions>

#include "tests/support/helpers.hpp"
#include <lento/runtime/network/spectrum/fsn.hpp>

namespace lento::test {
namespace {

using paper::Figure;
using paper::LinkNames;

Scenario scenario_of(const Network& network, const Figure& figure, Dynamics dynamics,
                     Selection selection = Selection::eigenvector) {
  return {.network = network,
          .leaders = {{.agents = figure.leaders, .input = {0.1}}},
          .duration = dynamics == Dynamics::discrete ? 200 : 40,
          .dynamics = dynamics,
          .selection = selection};
}

SlowestMode mode_of(const Figure& figure, Dynamics dynamics) {
  const Plan plan = make_plan(scenario_of(paper::g7(), figure, dynamics));
  return SlowestMode::find(plan.graph(), plan.plant_of(plan.phases[0])).value();
}

LinkNames links_of(const Scenario& scenario) {
  return paper::link_names(scenario.network, run(scenario).phases[0].kept);
}

void check_figure(const Figure& figure, Dynamics dynamics, bool has_tie = false) {
  const std::vector<double> eigenvector = mode_of(figure, dynamics).eigenvector();
  for (std::size_t agent = 0; agent < eigenvector.size(); ++agent)
    CHECK(std::abs(eigenvector[agent] - figure.eigenvector[agent]) <= 0.5e-4);
  for (const Selection selection : {Selection::eigenvector, Selection::probe, Selection::tempo}) {
    CAPTURE(name_of(selection));
    LinkNames links = links_of(scenario_of(paper::g7(), figure, dynamics, selection));
    if (has_tie && selection == Selection::tempo) std::erase(links, "6→1");  // Its ratio stops on either side of 1.
    CHECK(links == figure.links);
  }
}

TEST_SUITE("paper") {
  TEST_CASE("the three-agent path keeps the links that lead away from its leader") {
    for (const Figure& figure : paper::path3_figures()) {
      for (const Dynamics dynamics : {Dynamics::discrete, Dynamics::continuous}) {
        for (const Selection selection : {Selection::eigenvector, Selection::probe, Selection::tempo})
          CHECK(links_of(scenario_of(paper::path3(), figure, dynamics, selection)) == figure.links);
      }
    }
  }

  TEST_CASE("G7 with leaders 1 and 5 has the printed L_B, v_1(L_B), v_n(P) and FSN networks") {
    const Eigen::MatrixXd printed{{4, -1, 0, -1, 0, -1, 0}, {-1, 1, 0, 0, 0, 0, 0},  {0, -1, 3, 0, -1, -1, 0},
                                  {0, 0, -1, 1, 0, 0, 0},   {0, 0, -1, 0, 3, -1, 0}, {0, 0, 0, -1, 0, 2, -1},
                                  {-1, 0, 0, 0, 0, 0, 1}};
    CHECK(dense_laplacian(paper::g7().graph, {1, 0, 0, 0, 1, 0, 0}) == printed);
    check_figure(paper::continuous_figure(), Dynamics::continuous);
    check_figure(paper::discrete_figure(), Dynamics::discrete);
  }

  TEST_CASE("the leader switching figures hold, but for a misprinted 0.3005 and a tied link") {
    std::vector<Figure> figures = paper::switching_figures();
    CHECK(std::abs(mode_of(figures[0], Dynamics::continuous).eigenvector()[0] - 0.3005) > 0.5e-4);
    figures[0].eigenvector[0] = 0.3004;
    check_figure(figures[0], Dynamics::continuous);
    check_figure(figures[1], Dynamics::continuous);
    CHECK(std::abs(mode_of(figures[2], Dynamics::continuous).log_tempo(0, 5)) < 1e-12);
    std::erase(figures[2].links, "6→1");
    check_figure(figures[2], Dynamics::continuous, true);
  }

  TEST_CASE("the discrete and continuous FSN networks agree for {1, 5} and {6} only") {
    const auto agree = [](const paper::Names& leaders) {
      const Figure figure{leaders, {}, {}};
      return links_of(scenario_of(paper::g7(), figure, Dynamics::discrete)) ==
             links_of(scenario_of(paper::g7(), figure, Dynamics::continuous));
    };
    CHECK(agree({"1", "5"}));
    CHECK(agree({"6"}));
    CHECK_FALSE(agree({"1"}));
    CHECK_FALSE(agree({"2", "7"}));
  }

  TEST_CASE("the spanning trees are the drawn ones when the drawn choice is the heavier link") {
    for (const Figure& figure : paper::tree_figures()) {
      std::vector<NamedLink> links;
      const Network g7 = paper::g7();
      for (const Link& link : g7.graph.links()) {
        const std::string name = g7.names[link.source] + "→" + g7.names[link.target];
        links.push_back({g7.names[link.source], g7.names[link.target],
                         std::count(figure.links.begin(), figure.links.end(), name) > 0 ? 1.001 : 1});
      }
      Scenario scenario = scenario_of(make_network(links), figure, Dynamics::continuous);
      scenario.tree = true;
      CHECK(links_of(scenario) == figure.links);
      scenario.selection = Selection::probe;
      CHECK(links_of(scenario) == figure.links);
    }
  }

  TEST_CASE("the trajectory figures: G7 settles in 33 rounds on its FSN network, and in about 360 without") {
    CHECK(run(g7_with()).phases[0].settling_time.value() == doctest::Approx(33).epsilon(0.04));
    CHECK(run(g7_with({"selection=none", "duration=500"})).phases[0].settling_time.value() ==
          doctest::Approx(360).epsilon(0.05));
    const Summary switching = run(read_scenario(in_source("scenarios/examples/leader_switching.yaml")));
    for (const PhaseSummary& phase : switching.phases)
      CHECK(phase.settling_time.value() < phase.settling_estimate_full.value() / 3);
  }

  TEST_CASE("the Euler step converges to the matrix exponential at first order") {
    std::vector<double> errors;
    for (const char* step : {"step=0.04", "step=0.02", "step=0.01"}) {
      const Watched watched(g7_with({"dynamics=continuous", "selection=none", "duration=2", step}));
      const Eigen::MatrixXd flow = (-2 * dense_laplacian(watched.plan.graph(), {1, 0, 0, 0, 0, 0, 0})).exp();
      const Eigen::VectorXd exact = flow * (watched.states.front().array() - 0.1).matrix().transpose();
      errors.push_back(((watched.states.back().array() - 0.1).matrix().transpose() - exact).norm());
    }
    CHECK(errors[0] / errors[1] == doctest::Approx(2).epsilon(0.03));
    CHECK(errors[1] / errors[2] == doctest::Approx(2).epsilon(0.03));
  }
}

}  // namespace
}  // namespace lento::test
