// lento-simulation [COUNT [FIRST_SEED]] drives pure agents through random networks and faults.
#include <algorithm>
#include <array>
#include <cmath>
#include <iostream>
#include <utility>

#include "world.hpp"

namespace lento::test {
namespace {

void require(bool holds, const World& world, const char* what) {
  if (!holds) throw std::runtime_error(std::string(what) + " at step " + std::to_string(world.now));
}

World random_world(Random& random, bool extreme_weights) {
  constexpr std::array selections{Selection::probe, Selection::probe,       Selection::probe, Selection::tempo,
                                  Selection::tempo, Selection::eigenvector, Selection::none};
  Graph graph = random_network(random, 2 + random.below(extreme_weights ? 20 : 10), chance(random, 0.6),
                               extreme_weights ? 1e9 : 2)
                    .graph;
  Rules rules{.selection = selections.at(random.below(selections.size())),
              .epsilon = std::pow(10, -1.0 - random.below(6))};
  rules.tree = rules.selection != Selection::none && chance(random, 0.4);
  if (chance(random, 0.3)) {
    rules.dynamics = Dynamics::continuous;
    rules.step = 1;
    for (AgentId agent = 0; agent < graph.agents(); ++agent)
      rules.step = std::min(rules.step, 0.9 / (graph.degree(agent) + 1));
  }
  World::Radio radio;
  if (chance(random, 0.75))
    radio = {0.4 * random.uniform(), 0.3 * random.uniform(), 0.3 * random.uniform(), random.below(9)};
  rules.timeout = 60;
  return {std::move(graph), rules, radio, Random(random.bits(), Purpose::loss)};
}

/// A random agent, and whoever else it takes to reach everyone.
std::vector<AgentId> random_leaders(const World& world, Random& random) {
  std::vector<AgentId> leaders{random.below(world.graph.agents())};
  if (chance(random, 0.4)) leaders.push_back(random.below(world.graph.agents()));
  if (!ids_where(reachable(world.graph, world.outgoing, leaders), false).empty()) leaders.push_back(0);
  return leaders;
}

void check_leads(const World& world, std::vector<double>& leads) {
  for (AgentId id = 0; id < world.graph.agents(); ++id) {
    const Agent& agent = world.agents[id];
    const double lead = agent.message().header.lead;
    require(std::exchange(leads[id], lead) <= lead, world, "a lead fell");
    const auto is_ahead = [&](const Source& source) { return source.kept && source.last.lead > lead; };
    require(lead == 0 || agent.leads() || std::any_of(agent.sources().begin(), agent.sources().end(), is_ahead), world,
            "a follower keeps no source that is ahead of it");
  }
}

/// The promise: loss, delay, duplication and reordering strand nobody, at any step.
void ride_out_the_radio(World& world, Random& random) {
  for (int phase = 0; phase < 2; ++phase) {
    world.switch_leaders(random_leaders(world, random), 0);
    std::vector<double> leads(world.graph.agents());
    for (std::uint32_t steps = 20 + random.below(250); steps > 0; --steps) {
      world.step();
      require(ids_where(world.reached_over(world.kept_links()), false).empty(), world, "an agent is stranded");
      check_leads(world, leads);
    }
  }
}

void break_or_mend_something(World& world, Random& random) {
  const AgentId agent = random.below(world.graph.agents());
  const LinkId link = random.below(world.graph.links().size());
  switch (random.below(6)) {
    case 0:
      world.running[agent] = false;
      break;
    case 1:
      world.intact[link] = false;
      break;
    case 2:
      world.restart(agent);
      break;
    case 3:
      world.intact.assign(world.intact.size(), true);
      break;
    case 4:
      for (const AgentId down : ids_where(world.running, false)) world.restart(down);
      break;
    default:
      world.switch_leaders(random_leaders(world, random), 40);
  }
}

void step_with_faults(World& world) {
  world.step();
  for (const Agent& agent : world.agents) {
    const auto sources = agent.sources();
    const bool has_link = std::any_of(sources.begin(), sources.end(), [](const Source& source) { return source.kept; });
    require(has_link || sources.empty() || agent.leads(), world, "a follower keeps no link though it has some");
  }
}

/// Once the faults end, all that can be reached settle, and the others know that they cannot and hold still.
void recover(World& world, Random& random) {
  for (std::uint32_t faults = 1 + random.below(8); faults > 0; --faults) {
    break_or_mend_something(world, random);
    for (std::uint32_t steps = random.below(chance(random, 0.5) ? 10 : 150); steps > 0; --steps)
      step_with_faults(world);
  }
  const Mask reached = world.reached_over(world.intact);
  const auto has_recovered = [&](AgentId id) {
    const Agent& agent = world.agents[id];
    return !world.running[id] ||
           (reached[id] ? std::abs(agent.state()[0] - world.input) < 1e-3 && !agent.cut_off() : agent.cut_off());
  };
  // Rules other than probe may fall back to all links, which can be very slow.
  const Ticks deadline = world.now + (world.rules.selection == Selection::probe ? 8000 : 5'000'000);
  constexpr int calm_steps = 150;
  for (int calm = 0; calm < calm_steps;) {
    require(world.now < deadline, world, "an agent has not settled, or does not know that it is cut off");
    const std::vector<Agent> before = calm > 0 && calm % 50 == 0 ? world.agents : std::vector<Agent>();
    step_with_faults(world);
    for (AgentId id = 0; id < before.size(); ++id) {
      require(!before[id].cut_off() || !world.agents[id].cut_off() || before[id].state() == world.agents[id].state(),
              world, "a cut-off agent moves");
    }
    ++calm;
    for (AgentId id = 0; id < world.graph.agents(); ++id) calm = has_recovered(id) ? calm : 0;
  }
}

void simulate(std::uint64_t seed) {
  Random random(seed, Purpose::network);
  // Weights over 18 orders of magnitude bring out the plateaus of floating point, but would never settle.
  World extreme = random_world(random, true);
  ride_out_the_radio(extreme, random);
  World world = random_world(random, false);
  ride_out_the_radio(world, random);
  recover(world, random);
}

}  // namespace
}  // namespace lento::test

int main(int count, char** words) {
  const std::uint64_t seeds = count > 1 ? std::strtoull(words[1], nullptr, 10) : 2000;
  const std::uint64_t first = count > 2 ? std::strtoull(words[2], nullptr, 10) : 1;
  std::uint64_t failed = 0;
  for (std::uint64_t seed = first; seed < first + seeds; ++seed) {
    try {
      lento::test::simulate(seed);
    } catch (const std::exception& error) {
      if (++failed <= 10)
        std::cout << "seed " << seed << ": " << error.what() << "; replay with lento-simulation 1 " << seed
                  << std::endl;
    }
  }
  std::cout << failed << " of " << seeds << " seeds failed\n";
  return failed == 0 && seeds > 0 ? 0 : 1;
}
