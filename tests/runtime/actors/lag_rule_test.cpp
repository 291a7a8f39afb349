#include <Eigen/LU>

#include "runtime/network/spectrum/lag.hpp"
#include "tests/support/helpers.hpp"
#include <lento/agents/controller.hpp>
#include <lento/runtime/network/components.hpp>

namespace lento::test {
namespace {

/// By a dense solve, independently of the product's solvers. Nothing if an agent is not reached.
std::optional<Eigen::VectorXd> dense_lags(const Plan& plan, const Mask& kept) {
  const Graph graph = plan.graph().with_links(kept);
  if (!ids_where(reachable(graph, Outgoing(graph), plan.phases[0].agents()), false).empty()) return std::nullopt;
  const Eigen::MatrixXd laplacian = dense_laplacian(graph, plan.plant_of(plan.phases[0]).gains);
  Eigen::VectorXd right = Eigen::VectorXd::Ones(graph.agents());
  if (plan.rules.dynamics == Dynamics::discrete) right = laplacian.diagonal().array() + plan.rules.self_weight;
  return laplacian.partialPivLu().solve(right);
}

/// Each agent's least over all subsets of links; for a tree, those with one for each follower and none for a leader.
Eigen::VectorXd least_by_search(const Plan& plan) {
  const std::size_t links = plan.graph().links().size();
  Eigen::VectorXd least = Eigen::VectorXd::Constant(plan.graph().agents(), HUGE_VAL);
  for (std::uint32_t subset = 0; subset < 1U << links; ++subset) {
    Mask kept(links);
    for (std::size_t link = 0; link < links; ++link) kept[link] = ((subset >> link) & 1U) != 0;
    if (plan.rules.tree && std::popcount(subset) + plan.phases[0].leaders.size() != plan.graph().agents()) continue;
    if (const auto lags = dense_lags(plan, kept)) least = least.cwiseMin(*lags);
  }
  return least;
}

TEST_SUITE("actors") {
  TEST_CASE("lag gives every agent at once the least lag that any subset of links gives it") {
    for (std::uint64_t seed = 1; seed <= 80; ++seed) {
      CAPTURE(seed);
      Random random(seed, Purpose::network);
      Network network;
      while (network.names.empty() || network.graph.links().size() > 10)
        network = random_network(random, 3 + random.below(4), chance(random, 0.7), seed % 5 == 0 ? 1 : 8);
      const bool is_continuous = seed % 2 == 0;
      const Watched watched({.network = network,
                             .leaders = {{.agents = {"0", chance(random, 0.5) ? "2" : "0"},
                                          .input = {1},
                                          .gain = random_weight(random, 8)}},
                             .duration = is_continuous ? 0.02 : 20,
                             .dynamics = is_continuous ? Dynamics::continuous : Dynamics::discrete,
                             .step = 0.001,
                             .self_weight = random_weight(random, 3),
                             .selection = Selection::lag,
                             .tree = seed % 4 >= 2});
      const Plan& plan = watched.plan;
      const PhaseSummary& phase = watched.summary.phases[0];
      const Eigen::VectorXd least = least_by_search(plan);
      CHECK(dense_lags(plan, phase.kept).value().isApprox(least, 1e-9));
      CHECK(watched.kept_at(plan.graph().agents()) == phase.kept);
      CHECK(phase.lag_selected.value() == doctest::Approx(least.maxCoeff()));
      CHECK(phase.lag_full.value() == doctest::Approx(dense_lags(plan, Mask(phase.kept.size(), true))->maxCoeff()));
      const std::vector<double> central =
          least_lags(plan.graph(), Outgoing(plan.graph()), plan.plant_of(plan.phases[0]));
      CHECK((plan.rules.tree || least.isApprox(to_vector(central), 1e-9)));
    }
  }

  TEST_CASE("controllers find the least lag over bytes of version 1, whatever the signs") {
    const auto controller = [](SenderId id, std::vector<ControllerOptions::Link> sources) {
      return Controller({.id = id,
                         .sources = std::move(sources),
                         .state = Vector::Zero(1),
                         .rules = {.dynamics = Dynamics::continuous, .selection = Selection::lag}});
    };
    std::array fleet{controller(0, {{2}}), controller(1, {{0, -2}, {2}}), controller(2, {{0, 0.25}, {1, -1}})};
    fleet[0].assign({1, 1, Vector::Ones(1)});
    for (int step = 0; step < 2000; ++step) {
      for (Controller& one : fleet) {
        const Packet packet = one.step(std::chrono::milliseconds(20 * step)).packet;
        for (Controller& other : fleet) other.receive(packet.bytes());
      }
    }
    CHECK(fleet[2].agent().message().header.lead == doctest::Approx((1 + 0.25 * 1 + 1.5) / 1.25));
    CHECK_FALSE(fleet[1].agent().sources()[1].kept);
    CHECK(fleet[1].agent().state()[0] == doctest::Approx(-1));
    CHECK(fleet[2].agent().state()[0] == doctest::Approx(1));
  }
}

}  // namespace
}  // namespace lento::test
