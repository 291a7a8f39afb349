// lento-simulation [--swarm] [COUNT [FIRST_SEED]] drives the engine through random networks and faults.
#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "runtime/network/spectrum/lag.hpp"
#include "tests/support/seeds.hpp"
#include "world.hpp"

namespace lento::test {
namespace {

/// A random agent, and whoever else it takes to reach everyone.
Phase random_phase(const Network& network, Step at, double step_length, Random& random) {
  std::vector<AgentId> leaders{random.below(network.graph.agents())};
  if (chance(random, 0.4)) leaders.push_back(random.below(network.graph.agents()));
  if (!ids_where(reachable(network.graph, Outgoing(network.graph), leaders), false).empty()) leaders.push_back(0);
  return {static_cast<double>(at) * step_length, network.names_of(leaders), {4 * random.uniform() - 2}};
}

/// It wants sources at random, or none, or only the one that is farthest from a leader.
OwnRule reckless_rule(Random& random) {
  const std::uint32_t kind = random.below(4);
  if (kind == 0) return [](Me& /*me*/) {};
  if (kind == 1) {
    return [](Me& me) {
      const auto is_nearer = [](const Me::Source& one, const Me::Source& other) { return one.value < other.value; };
      if (me.sources.empty()) return;
      me.value = me.leads ? 0 : 1 + std::min_element(me.sources.begin(), me.sources.end(), is_nearer)->value;
      std::max_element(me.sources.begin(), me.sources.end(), is_nearer)->wanted = true;
    };
  }
  // One kind keeps to its choice, which lets it prune.
  return [seed = random.bits(), is_fickle = kind == 2, calls = std::uint64_t{0}](Me& me) mutable {
    calls += is_fickle ? 1 : 0;
    for (Me::Source& source : me.sources)
      source.wanted = Random(seed, Purpose::network, {me.agent, source.agent, calls}).uniform() < 0.3;
  };
}

/// A scenario with two phases on a network that stays whole, and then maybe faults and more switches.
struct Trial {
  Trial(Random& random, bool extreme_weights);
  void add_faults(Random& random);
  [[nodiscard]] double time_of(Step step) const { return static_cast<double>(step) * scenario.step.value_or(1); }

  Scenario scenario;
  World::Quirks quirks;
  Step whole_until = 0;
  Step faults_until = 0;
};

Trial::Trial(Random& random, bool extreme_weights) {
  constexpr std::array selections{Selection::lag,         Selection::lag,   Selection::lag,   Selection::probe,
                                  Selection::probe,       Selection::probe, Selection::tempo, Selection::tempo,
                                  Selection::eigenvector, Selection::none,  Selection::own,   Selection::own,
                                  Selection::own};
  scenario = {.network = random_network(random, 2 + random.below(extreme_weights ? 20 : 10), chance(random, 0.6),
                                        extreme_weights ? 1e9 : 2),
              .seed = random.bits(),
              .selection = selections.at(random.below(selections.size())),
              .epsilon = std::pow(10, -1.0 - random.below(6))};
  if (scenario.selection == Selection::own) scenario.own.rule = reckless_rule(random);
  scenario.tree = scenario.selection != Selection::none && chance(random, 0.4);
  if (chance(random, 0.3)) {
    scenario.dynamics = Dynamics::continuous;
    for (AgentId agent = 0; agent < scenario.network.graph.agents(); ++agent)
      scenario.step = std::min(scenario.step.value_or(1), 0.9 / (scenario.network.graph.degree(agent) + 1));
  }
  if (chance(random, 0.8)) {
    scenario.timing = Timing::free;
    scenario.timeout = time_of(60);
  }
  if (scenario.timing == Timing::free && chance(random, 0.75)) {
    scenario.faults.radio = {0.4 * random.uniform(), 0.3 * random.uniform(), 0, random.below(9)};
    quirks.repeat = 0.3 * random.uniform();
  }
  for (int phase = 0; phase < 2; ++phase, whole_until += 20 + random.below(250))
    scenario.leaders.push_back(random_phase(scenario.network, whole_until, time_of(1), random));
  scenario.duration = time_of(100'000'000);
  maybe_send_only_news(scenario, 5, 0.1);
  faults_until = quirks.late_orders_from = whole_until;
}

void Trial::add_faults(Random& random) {
  const Network& network = scenario.network;
  std::vector<FaultEvent> broken;
  for (std::uint32_t faults = 1 + random.below(8); faults > 0; --faults) {
    const double at = time_of(faults_until);
    const Link& link = network.graph.links()[random.below(network.graph.links().size())];
    const std::uint32_t choice = random.below(6);
    const FaultKind kind = choice == 1 || choice == 3 ? FaultKind::cut : FaultKind::crash;
    const FaultEvent fault{at, kind, network.names[link.source],
                           kind == FaultKind::cut ? network.names[link.target] : ""};
    const auto is_same = [&](const FaultEvent& other) {
      return other.agent == fault.agent && other.target == fault.target;
    };
    if (choice <= 2 && std::none_of(broken.begin(), broken.end(), is_same))
      scenario.faults.events.push_back(broken.emplace_back(fault));
    // 2 restarts an agent at once, 3 mends all links, and 4 restarts all agents.
    std::erase_if(broken, [&](const FaultEvent& old) {
      const bool ends = choice == 2 ? is_same(old) : (choice == 3 || choice == 4) && old.kind == kind;
      if (ends)
        scenario.faults.events.push_back(
            {at, kind == FaultKind::cut ? FaultKind::mend : FaultKind::restart, old.agent, old.target});
      return ends;
    });
    if (choice == 5) scenario.leaders.push_back(random_phase(network, faults_until, time_of(1), random));
    faults_until += 1 + random.below(chance(random, 0.5) ? 10 : 150);
  }
}

/// Under lag, the field holds a number that falls where a lead would rise.
double rank_of(const World& world, const Header& header) {
  return world.plan.rules.selection != Selection::lag ? header.lead : header.lead > 0 ? -header.lead : -HUGE_VAL;
}

void check_leads(const World& world, std::vector<double>& leads) {
  for (AgentId id = 0; id < world.plan.graph().agents(); ++id) {
    const Agent& agent = world.agent(id);
    const double lead = rank_of(world, agent.message().header);
    const double before = std::exchange(leads[id], lead);
    require(before <= lead, world, "a lead fell");
    // In rounds, all that is heard is from the start of the step.
    const double own = world.plan.rules.in_rounds() && world.plan.rules.selection == Selection::probe ? before : lead;
    const auto is_ahead = [&](const Source& source) { return source.kept && rank_of(world, source.last) > own; };
    require(lead == rank_of(world, {}) || agent.leads() ||
                std::any_of(agent.sources().begin(), agent.sources().end(), is_ahead),
            world, "a follower keeps no source that is ahead of it");
  }
}

/// The promise: loss, delay, duplication and reordering strand nobody, at any step.
void ride_out_the_radio(World& world, Step until) {
  std::vector<double> leads(world.plan.graph().agents());
  while (world.now < until) {
    world.step();
    if (world.phase().at == world.now - 1) leads.assign(leads.size(), rank_of(world, {}));
    require(ids_where(world.reached_over(world.kept_links()), false).empty(), world, "an agent is stranded");
    if (world.plan.rules.selection != Selection::own) check_leads(world, leads);
  }
}

void step_with_faults(World& world) {
  world.step();
  for (AgentId id = 0; id < world.plan.graph().agents(); ++id) {
    const auto sources = world.agent(id).sources();
    const bool has_link = std::any_of(sources.begin(), sources.end(), [](const Source& source) { return source.kept; });
    require(has_link || sources.empty() || world.agent(id).leads(), world,
            "a follower keeps no link though it has some");
  }
}

/// Once the faults end, all that can be reached settle, and the others know that they cannot and hold still.
void recover(World& world, Step faults_until) {
  while (world.now < faults_until) step_with_faults(world);
  const Mask reached = world.reached_over(world.condition.intact);
  const double input = world.phase().leaders[0].input[0];
  // AgentSettings other than probe and lag may fall back to all links, which can be very slow.
  const Selection selection = world.plan.rules.selection;
  const Step deadline = world.now + (selection == Selection::probe || selection == Selection::lag ? 8000 : 5'000'000);
  constexpr int calm_steps = 150;
  std::vector<std::optional<double>> held(reached.size());
  for (int calm = 0; calm < calm_steps; ++calm) {
    require(world.now < deadline, world, "an agent has not settled, or does not know that it is cut off");
    step_with_faults(world);
    for (const AgentId id : ids_where(world.condition.running, true)) {
      const Agent& agent = world.agent(id);
      const double state = agent.state()[0];
      require(!agent.cut_off() || held[id].value_or(state) == state, world, "a cut-off agent moves");
      held[id] = state;
      if (reached[id] ? std::abs(state - input) >= 1e-3 || agent.cut_off() : !agent.cut_off()) calm = 0;
    }
  }
}

/// However far a lag has to rise, the agents soon keep the best links of those that work, and then change none.
void end_on_least_lag(World& world, Step faults_until) {
  // Counting up to a lag of 1e9 would take far more.
  const Step steps_to_repair = std::max<Step>(10 * world.plan.rules.timeout, 600);
  while (world.now < faults_until + steps_to_repair) step_with_faults(world);
  const Graph& graph = world.plan.graph();
  const Mask reached = world.reached_over(world.condition.intact);
  const Mask kept = world.kept_links();
  require(world.reached_over(kept) == reached, world, "an agent is still stranded");
  const Graph working = graph.with_links(world.condition.working(graph, world.condition.intact));
  Plant plant = world.plan.plant_of(world.phase());
  for (const AgentId down : ids_where(world.condition.running, false)) plant.gains[down] = 0;
  const std::vector<double> least = least_lags(working, Outgoing(working), plant);
  for (const AgentId id : world.plan.rules.tree ? std::vector<AgentId>() : ids_where(reached, true))
    require(std::abs(world.agent(id).message().header.lead / least[id] - 1) < 1e-6, world, "a lag is not the least");
  for (int step = 0; step < 100; ++step) {
    step_with_faults(world);
    require(world.kept_links() == kept, world, "links still change");
  }
}

void simulate(std::uint64_t seed) {
  Random random(seed, Purpose::network);
  // Weights over 18 orders of magnitude bring out the plateaus of floating point, but would never settle.
  for (const bool extreme_weights : {true, false}) {
    Trial trial(random, extreme_weights);
    const bool is_lag = trial.scenario.selection == Selection::lag;
    if ((is_lag || !extreme_weights) && trial.scenario.timing == Timing::free) trial.add_faults(random);
    World world(trial.scenario, trial.quirks, random);
    ride_out_the_radio(world, trial.whole_until);
    if (is_lag) end_on_least_lag(world, trial.faults_until);
    if (extreme_weights) continue;
    recover(world, trial.faults_until);
  }
}

}  // namespace
}  // namespace lento::test

int main(int count, char** words) {
  const std::string_view kind = count > 1 ? words[1] : "";
  const bool has_kind = kind == "--swarm" || kind == "--swarm-safety" || kind == "--floor";
  const lento::test::Seeds seeds({words + (has_kind ? 2 : 1), words + count});
  if (!has_kind) return seeds.run("lento-simulation", lento::test::simulate);
  if (kind == "--floor") return seeds.run("lento-simulation --floor", lento::test::simulate_floor);
  return seeds.run("lento-simulation " + std::string(kind),
                   [&](std::uint64_t seed) { lento::test::simulate_swarm(seed, kind == "--swarm"); });
}
