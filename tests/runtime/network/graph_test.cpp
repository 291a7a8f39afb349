#include <algorithm>
#include <cmath>
#include <csignal>
#include <pthread.h>
#include <sys/wait.h>

#include "runtime/network/partition.hpp"
#include "tests/support/helpers.hpp"
#include <lento/runtime/network/balance.hpp>
#include <lento/runtime/network/components.hpp>
#include <lento/runtime/network/generators.hpp>
#include <lento/runtime/network/spectrum/fsn.hpp>

namespace lento::test {
namespace {

Plant led_by_first(const Graph& graph, std::optional<double> self_weight = std::nullopt) {
  Plant plant{std::vector<double>(graph.agents()), self_weight};
  plant.gains[0] = 1;
  return plant;
}

TEST_SUITE("network") {
  TEST_CASE("ids follow the names' natural order, whatever the order of the links") {
    const Network network = make_network({{"robot10", "10"}, {"007", "robot2"}, {"9", "Zoë"}, {"12345678901", "9"}});
    CHECK(network.names == std::vector<std::string>{"9", "10", "12345678901", "007", "Zoë", "robot2", "robot10"});
    for (AgentId agent = 0; agent < network.graph.agents(); ++agent) CHECK(network.find(network.names[agent]) == agent);
    CHECK_FALSE(network.find("7"));
  }

  TEST_CASE("strong components are those of mutual reach, in the order of listening") {
    for (std::uint64_t seed = 1; seed <= 60; ++seed) {
      CAPTURE(seed);
      Random random(seed, Purpose::network);
      std::vector<Link> links(random.below(30));
      for (Link& link : links) link = {random.below(14), random.below(14)};
      const Graph graph(14, links);
      const Outgoing outgoing(graph);
      const Components components(graph);
      for (AgentId one = 0; one < graph.agents(); ++one) {
        for (const AgentId other : ids_where(reachable(graph, outgoing, {&one, 1}), true)) {
          CHECK(components.of(one) <= components.of(other));
          CHECK((components.of(one) == components.of(other)) == reachable(graph, outgoing, {&other, 1})[one]);
        }
      }
      CHECK(ids_where(reachable(graph, outgoing, must_lead(graph, components)), false).empty());
    }
  }

  TEST_CASE("every generator gives a strongly connected network of the size asked for, the same for the same seed") {
    for (const Shape kind : {Shape::random, Shape::ring, Shape::path, Shape::grid, Shape::geometric}) {
      for (const std::uint64_t agents : {2, 3, 7, 500}) {
        CAPTURE(name_of(kind));
        CAPTURE(agents);
        const Network network = generate({kind, agents}, 5);
        CHECK(network.names.back() == std::to_string(agents));
        CHECK(Components(network.graph).count() == 1);
        CHECK(network.graph.links().back() == generate({kind, agents}, 5).graph.links().back());
      }
    }
    CHECK(generate({Shape::random, 100, 7}).graph.links().size() == 700);
    check_contains(refusal_of([] { static_cast<void>(generate({Shape::random, 4, 4})); }), {"degree: 4", "3 or less"});
    check_contains(refusal_of([] { static_cast<void>(generate({Shape::grid, 1'000'000'000'000})); }), {"10000000"});
  }

  TEST_CASE("a balanced network splits into camps, and an unbalanced one names an odd cycle") {
    CHECK(find_balance(make_network({{"a", "b", -1}, {"b", "c", -1}, {"c", "a", 1}}).graph).opposed ==
          Mask{false, true, false});
    const Network odd = make_network({{"a", "b"}, {"b", "c"}, {"c", "d", -1}, {"b", "d"}, {"d", "e"}});
    std::vector<std::string> cycle = odd.names_of(find_balance(odd.graph).odd_cycle);
    std::sort(cycle.begin(), cycle.end());
    CHECK(cycle == std::vector<std::string>{"b", "c", "d"});
    CHECK_FALSE(find_balance(make_network({{"a", "b", -1}, {"b", "a", 1}}).graph).balanced());
  }

  TEST_CASE("a grid is halved along about one line") {
    const Graph grid = generate({Shape::grid, 1600}).graph;
    const std::vector<std::uint32_t> parts = partition(grid, 2);
    CHECK(std::count(parts.begin(), parts.end(), 0U) == doctest::Approx(800).epsilon(0.05));
    CHECK(std::count_if(grid.links().begin(), grid.links().end(),
                        [&](const Link& link) { return parts[link.source] != parts[link.target]; }) <= 120);
  }

  TEST_CASE("agents are parted in their order if the child that runs METIS hangs or dies, and none is left") {
    static int childs_signal = 0;  // A handler cannot be taken back, and signal 0 does nothing.
    pthread_atfork(nullptr, nullptr, [] { static_cast<void>(std::raise(childs_signal)); });
    const Graph grid = generate({Shape::grid, 64}).graph;
    for (const int signal : {SIGSTOP, SIGKILL}) {
      childs_signal = signal;
      const std::vector<std::uint32_t> parts = partition(grid, 4);
      childs_signal = 0;
      for (AgentId agent = 0; agent < grid.agents(); ++agent) CHECK(parts[agent] == agent / 16);
      CHECK(waitpid(-1, nullptr, WNOHANG) == -1);
    }
  }

  TEST_CASE("the sparse eigenvalue matches the closed form on a long path, where it is near 1e-8") {
    constexpr std::uint64_t agents = 12'000;
    const Graph path = generate({Shape::path, agents}).graph;
    const double exact = 4 * std::pow(std::sin(std::numbers::pi / (4 * agents + 2)), 2);
    CHECK(slowest_eigenvalue(path, led_by_first(path)).value() / exact == doctest::Approx(1).epsilon(1e-6));
  }

  TEST_CASE("it matches the closed form on a long directed ring, where rounding adds up") {
    constexpr std::uint64_t agents = 100'000;
    const Graph ring = generate({Shape::ring, agents}).graph;
    const double rate = slowest_eigenvalue(ring, led_by_first(ring)).value();
    CHECK((2 - rate) * std::pow(1 - rate, agents - 1) == doctest::Approx(1).epsilon(1e-7));
  }

  TEST_CASE("the eigenvector converges on every kind of network") {
    for (const Shape kind : {Shape::random, Shape::ring, Shape::grid, Shape::geometric}) {
      CAPTURE(name_of(kind));
      const Graph graph = generate({kind, 2500}).graph;
      const Plant plant = led_by_first(graph, 1);
      const double rate = 1 - slowest_eigenvalue(graph, plant).value();
      const std::vector<double> vector = SlowestMode::find(graph, plant).value().eigenvector();
      double worst = 0;
      for (AgentId agent = 0; agent < graph.agents(); ++agent) {
        double applied = plant.gains[agent] * vector[agent];
        for (const Link& link : graph.links_into(agent)) applied += vector[agent] - vector[link.source];
        worst = std::max(worst, std::abs(applied / (plant.mass(graph, agent) * vector[agent]) / rate - 1));
      }
      CHECK(worst < 1e-6);
    }
  }

  TEST_CASE("an eigenvalue below rounding is left out rather than guessed") {
    std::vector<Link> links;
    for (AgentId agent = 1; agent < 60; ++agent)
      links.insert(links.end(), {{agent - 1, agent, 0.01}, {agent, agent - 1, 1}});
    const Graph uphill(60, links);
    CHECK_FALSE(slowest_eigenvalue(uphill, led_by_first(uphill)));
  }

  TEST_CASE("without strong connectivity the central selection is still the one that probe ends on") {
    std::size_t judged = 0;
    for (std::uint64_t seed = 1; seed <= 25; ++seed) {
      CAPTURE(seed);
      Random random(seed, Purpose::network);
      const Scenario scenario{
          .network = random_network(random, 8, false), .leaders = {{.agents = {"0"}, .input = {1}}}, .duration = 1500};
      const Graph& graph = scenario.network.graph;
      const SlowestMode mode = SlowestMode::find(graph, led_by_first(graph, 1)).value();
      const Mask central = fsn_links(graph, led_by_first(graph, 1), mode);
      const Mask probed = run(scenario, {.threads = 1}).phases[0].kept;
      for (const Link& link : graph.links()) {
        if (std::abs(mode.log_tempo(link.target, link.source)) < 1e-3) continue;
        CHECK(central[graph.id_of(link)] == probed[graph.id_of(link)]);
        ++judged;
      }
    }
    CHECK(judged > 200);
  }

  TEST_CASE("a tie is kept where it is a follower's last way to a leader") {
    const Network network = make_network({{"1", "2", 1e-12}, {"2", "3"}, {"3", "2"}, {"2", "1", 1e-12}});
    const Plant plant = led_by_first(network.graph);
    const SlowestMode mode = SlowestMode::find(network.graph, plant).value();
    REQUIRE(std::abs(mode.log_tempo(2, 1)) < 1e-9);
    CHECK(paper::link_names(network, fsn_links(network.graph, plant, mode)) == paper::LinkNames{"1→2", "2→3"});
  }
}

}  // namespace
}  // namespace lento::test
