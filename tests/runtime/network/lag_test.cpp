#include <set>

#include "runtime/network/spectrum/lag.hpp"
#include "runtime/network/spectrum/leader_search.hpp"
#include "tests/support/helpers.hpp"
#include <lento/runtime/network/components.hpp>
#include <lento/runtime/network/generators.hpp>

namespace lento::test {
namespace {

double greatest_least_lag(const Graph& graph, const std::vector<AgentId>& leaders) {
  Plant plant{std::vector<double>(graph.agents()), 1};
  for (const AgentId leader : leaders) plant.gains[leader] = 1;
  const std::vector<double> all = least_lags(graph, Outgoing(graph), plant);
  return *std::max_element(all.begin(), all.end());
}

TEST_SUITE("network") {
  TEST_CASE("no rule settles a common error sooner than the limit, and on a path lag meets it") {
    for (std::uint64_t seed = 1; seed <= 20; ++seed) {
      CAPTURE(seed);
      Random random(seed, Purpose::network);
      Scenario scenario =
          g7_with({"initial=1", "duration=150", seed % 2 == 0 ? "dynamics=continuous" : "seed=1", "step=0.05"});
      scenario.network = seed <= 2 ? generate({Shape::path, 5}) : random_network(random, 8, true, 1.5);
      for (const Selection selection : {Selection::probe, Selection::lag}) {
        scenario.selection = selection;
        const PhaseSummary phase = run(scenario).phases[0];
        CHECK(phase.settling_time.value() >= phase.settling_limit.value());
        CHECK((seed > 2 || selection != Selection::lag || phase.settling_time == phase.settling_limit));
      }
    }
  }

  TEST_CASE("the summary counts the link changes after settling, and names lag if they go on") {
    for (const char* selection : {"selection=probe", "selection=lag"}) {
      const Watched watched(g7_with({selection, "network={generate: {kind: grid, agents: 49}}", "timing=free",
                                     "duration=600", "faults={loss: 0.3, delay: [0, 5]}"}));
      const PhaseSummary& phase = watched.summary.phases[0];
      CHECK(phase.link_changes_after_settling ==
            std::count_if(watched.changes.begin(), watched.changes.end(),
                          [&](const auto& change) { return change.time >= phase.settling_time.value(); }));
      const bool is_lag = watched.plan.rules.selection == Selection::lag;
      CHECK((phase.link_changes_after_settling == 0) == is_lag);
      REQUIRE(phase.notes.empty() == is_lag);
      if (!is_lag) check_contains(phase.notes[0], {"keep changing", "selection: lag"});
    }
  }

  TEST_CASE("suggested leaders are distinct, reach everyone, and come close to the best pair") {
    for (std::uint64_t seed = 1; seed <= 30; ++seed) {
      CAPTURE(seed);
      Random random(seed, Purpose::network);
      const Graph graph = random_network(random, 20, seed % 2 == 0).graph;
      double best = HUGE_VAL;
      for (AgentId one = 0; one < 20; ++one) {
        for (AgentId other = 0; other < one; ++other) best = std::min(best, greatest_least_lag(graph, {one, other}));
      }
      const LeaderChoice pair = suggest_leaders(graph, 2);
      CHECK(pair.greatest_lag == greatest_least_lag(graph, pair.leaders));
      CHECK(pair.greatest_lag <= 1.25 * best);
      const std::vector<AgentId> many = suggest_leaders(graph, 1 + seed % 20).leaders;
      CHECK(std::set(many.begin(), many.end()).size() == 1 + seed % 20);
    }
    const Graph islands(5, {{0, 1}, {1, 0}, {2, 3}, {1, 3}});
    CHECK(suggest_leaders(islands, 3).leaders == std::vector<AgentId>{1, 2, 4});
  }
}

}  // namespace
}  // namespace lento::test
