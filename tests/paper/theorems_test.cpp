#include <array>
#include <functional>

#include "tests/support/helpers.hpp"
#include <lento/runtime/network/components.hpp>
#include <lento/runtime/network/spectrum/fsn.hpp>

namespace lento::test {
namespace {

/// A strongly connected weighted digraph with leaders of equal gain, as the paper assumes.
struct Instance {
  Instance(std::uint64_t seed, Dynamics dynamics, bool one_leader = false)
      : random(seed, Purpose::network),
        network(random_network(random, 3 + random.below(12), true)),
        graph(network.graph) {
    plant = {std::vector<double>(graph.agents()),
             dynamics == Dynamics::discrete ? std::optional(random_weight(random, 3)) : std::nullopt};
    leaders = {random.below(graph.agents())};
    if (const AgentId second = random.below(graph.agents()); !one_leader && second != leaders[0])
      leaders.push_back(second);
    const double gain = random_weight(random, 3);
    for (const AgentId leader : leaders) plant.gains[leader] = gain;
    mode = SlowestMode::find(graph, plant).value();
  }

  /// P, or I − h L_B for a stable h.
  [[nodiscard]] Eigen::MatrixXd step_matrix() const {
    Eigen::MatrixXd laplacian = dense_laplacian(graph, plant.gains);
    const double largest = laplacian.diagonal().maxCoeff();
    for (AgentId agent = 0; agent < graph.agents(); ++agent)
      laplacian.row(agent) /= plant.self_weight ? plant.mass(graph, agent) : 2 * largest;
    return Eigen::MatrixXd::Identity(graph.agents(), graph.agents()) - laplacian;
  }

  [[nodiscard]] bool reaches_everyone(const Mask& kept) const {
    return ids_where(reachable(graph, Outgoing(graph), leaders, kept), false).empty();
  }

  Random random;
  Network network;
  Graph graph;
  Plant plant;
  std::vector<AgentId> leaders;
  SlowestMode mode;
};

void for_instances(Dynamics dynamics, const std::function<void(Instance&)>& check, bool one_leader = false) {
  for (std::uint64_t seed = 1; seed <= 100; ++seed) {
    CAPTURE(seed);
    Instance instance(seed, dynamics, one_leader);
    check(instance);
  }
}

void check_positive_eigenvector(Instance& instance) {
  const std::vector<double> entries = instance.mode.eigenvector();
  const Eigen::Map<const Eigen::VectorXd> vector(entries.data(), instance.graph.agents());
  const double eigenvalue = slowest_eigenvalue(instance.graph, instance.plant).value();
  const Eigen::MatrixXd matrix =
      instance.plant.self_weight ? instance.step_matrix() : dense_laplacian(instance.graph, instance.plant.gains);
  CHECK(vector.minCoeff() > 0);
  CHECK((matrix * vector - eigenvalue * vector).norm() < 1e-11);
  CHECK((instance.plant.self_weight ? eigenvalue < 1 : eigenvalue > 0));
}

/// By the bare definition, without the repair that `fsn_links` adds for ties.
void check_reachability(Instance& instance) {
  Mask kept;
  for (const Link& link : instance.graph.links()) kept.push_back(instance.mode.log_tempo(link.target, link.source) > 0);
  CHECK(instance.reaches_everyone(kept));
}

void check_faster(Instance& instance) {
  const double before = slowest_eigenvalue(instance.graph, instance.plant).value();
  const double after =
      slowest_eigenvalue(instance.graph.with_links(fsn_links(instance.graph, instance.plant, instance.mode)),
                         instance.plant)
          .value();
  CHECK((instance.plant.self_weight ? after < before : after > before));
}

void check_relative_tempo(Instance& instance) {
  // Speeds obey the step matrix too. Squaring it reaches the limit without underflow.
  Eigen::MatrixXd power = instance.step_matrix();
  for (int squaring = 0; squaring < 30; ++squaring) power = (power * power).normalized();
  Eigen::VectorXd speeds(instance.graph.agents());
  for (double& speed : speeds) speed = instance.random.uniform();
  speeds = power * speeds;
  std::array<std::vector<AgentId>, 2> groups{{{0}, {1}}};
  for (AgentId agent = 2; agent < instance.graph.agents(); ++agent) {
    if (chance(instance.random, 0.7)) groups.at(instance.random.below(2)).push_back(agent);
  }
  CHECK(speeds(groups[0]).norm() / speeds(groups[1]).norm() ==
        doctest::Approx(instance.mode.relative_tempo(groups[0], groups[1])).epsilon(1e-8));
}

TEST_SUITE("paper") {
  TEST_CASE("Lemma 1: λ_1(L_B) is positive, with a positive eigenvector") {
    for_instances(Dynamics::continuous, check_positive_eigenvector);
  }
  TEST_CASE("Lemma 4: λ_n(P) is below 1, with a positive eigenvector") {
    for_instances(Dynamics::discrete, check_positive_eigenvector);
  }
  TEST_CASE("Theorem 1: the continuous FSN network reaches every agent") {
    for_instances(Dynamics::continuous, check_reachability);
  }
  TEST_CASE("Theorem 2: it raises λ_1(L_B)") { for_instances(Dynamics::continuous, check_faster); }
  TEST_CASE("Theorem 3: the relative tempo of two groups is the ratio of their parts of v_1(L_B)") {
    for_instances(Dynamics::continuous, check_relative_tempo);
  }
  TEST_CASE("Theorem 4: the discrete FSN network reaches every agent") {
    for_instances(Dynamics::discrete, check_reachability);
  }
  TEST_CASE("Theorem 5: it lowers λ_n(P)") { for_instances(Dynamics::discrete, check_faster); }
  TEST_CASE("Theorem 6: the relative tempo of two groups is the ratio of their parts of v_n(P)") {
    for_instances(Dynamics::discrete, check_relative_tempo);
  }

  TEST_CASE("Theorem 2's equality: if all agents lead, selection gains nothing") {
    Instance instance(1, Dynamics::continuous);
    instance.plant.gains.assign(instance.graph.agents(), 0.7);
    const Mask kept =
        fsn_links(instance.graph, instance.plant, SlowestMode::find(instance.graph, instance.plant).value());
    CHECK(ids_where(kept, true).empty());
    CHECK(slowest_eigenvalue(instance.graph, instance.plant).value() == doctest::Approx(0.7));
    CHECK(slowest_eigenvalue(instance.graph.with_links(kept), instance.plant).value() == doctest::Approx(0.7));
  }

  TEST_CASE("Theorem 7: any one FSN source for each follower makes a spanning tree") {
    const auto check = [](Instance& instance) {
      const Graph fsn = instance.graph.with_links(fsn_links(instance.graph, instance.plant, instance.mode));
      Mask arbitrary(instance.graph.links().size());
      for (AgentId agent = 0; agent < fsn.agents(); ++agent) {
        const auto links = fsn.links_into(agent);
        if (!links.empty())
          arbitrary[instance.graph.id_of(
              *instance.graph.find(links[instance.random.below(links.size())].source, agent))] = true;
      }
      for (const Mask& tree : {arbitrary, fsn_tree(instance.graph, instance.plant, instance.mode)}) {
        CHECK(ids_where(tree, true).size() == instance.graph.agents() - 1);
        CHECK(instance.reaches_everyone(tree));
      }
    };
    for_instances(Dynamics::continuous, check, true);
    for_instances(Dynamics::discrete, check, true);
  }
}

}  // namespace
}  // namespace lento::test
