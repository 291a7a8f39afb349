#include "runtime/engine/loop.hpp"
#include "tests/support/helpers.hpp"
#include "tests/support/random_networks.hpp"

namespace lento::test {
namespace {

constexpr Step rest_trial_steps = 600;

void add_rest_faults(Scenario& scenario, Random& random) {
  const Network& network = scenario.network;
  const double step = scenario.step.value_or(1);
  scenario.timing = Timing::free;
  scenario.timeout = step * (1 + random.below(30));
  for (AgentId agent = 0; agent < network.graph.agents(); ++agent) {
    if (!chance(random, 0.2) || network.graph.links_into(agent).empty()) continue;
    const double at = step * random.below(rest_trial_steps / 2);
    const double end = at + step * random.below(rest_trial_steps / 2);
    const std::string& name = network.names[agent];
    const std::string& source = network.names[network.graph.links_into(agent)[0].source];
    const std::array<FaultEvent, 4> faults{{{at, FaultKind::crash, name},
                                            {at, FaultKind::cut, source, name},
                                            {at, FaultKind::stuck, name},
                                            {.at = at, .kind = FaultKind::lie, .agent = name, .state = {3}}}};
    const FaultEvent& fault = faults.at(random.below(faults.size()));
    scenario.faults.events.push_back(fault);
    if (chance(random, 0.3)) continue;
    scenario.faults.events.push_back(fault.kind == FaultKind::cut ? FaultEvent{end, FaultKind::mend, source, name}
                                                                  : FaultEvent{end, FaultKind::restart, name});
  }
}

Scenario random_rest_trial(Random& random) {
  constexpr std::array selections{Selection::lag, Selection::lag, Selection::none, Selection::eigenvector,
                                  Selection::tempo};
  Scenario scenario{.network = random_network(random, 2 + random.below(12), chance(random, 0.6), 2),
                    .seed = random.bits(),
                    .selection = selections.at(random.below(selections.size())),
                    .epsilon = 1e-2};
  scenario.tree = scenario.selection != Selection::none && chance(random, 0.3);
  if (chance(random, 0.3)) {
    std::vector<Link> links(scenario.network.graph.links().begin(), scenario.network.graph.links().end());
    for (Link& link : links) link.weight *= link.source % 2 == link.target % 2 ? 1 : -1;
    scenario.network.graph = Graph(scenario.network.graph.agents(), links);
  }
  if (chance(random, 0.3)) {
    scenario.dynamics = Dynamics::continuous;
    scenario.step = 1.0 / 64;
  }
  if (chance(random, 0.3)) scenario.offsets["1"] = {0.1, -0.7};
  const double end = rest_trial_steps * scenario.step.value_or(1);
  scenario.duration = end;
  scenario.record.states = end / 10;
  scenario.leaders = {{.agents = {"0"}, .input = {1}, .path = {{end / 3, {2}}}},
                      {.at = end / 2, .agents = {"0", "1"}, .input = {-1}, .gain = 0.7}};
  if (chance(random, 0.6)) add_rest_faults(scenario, random);
  return scenario;
}

/// Gives both the same new input, new leaders or new states, now and then.
void meddle_with(std::array<Loop, 2>& loops, const Plan& plan, Random& random) {
  const std::uint32_t choice = random.below(300);
  const Value input(static_cast<std::size_t>(plan.dimension), random.uniform());
  for (Loop& loop : loops) {
    if (choice == 0) loop.set_states(loop.states() / 3);
    if (choice != 1 && choice != 2) continue;
    Order order = choice == 1 ? with_new_input(loop.supervisor().timetable().at(loop.now()), input)
                              : order_for(plan, plan.phases[0].held());
    order.at = loop.now();
    loop.supervisor().insert(order, loop.states());
  }
}

bool have_same_bytes(const Eigen::MatrixXd& one, const Eigen::MatrixXd& other) {
  return std::ranges::equal(std::as_bytes(std::span(one.data(), static_cast<std::size_t>(one.size()))),
                            std::as_bytes(std::span(other.data(), static_cast<std::size_t>(other.size()))));
}

bool say_the_same(const Host& one, const Host& other) {
  return one.is_crashed() || encode(0, one.agent().message()).storage == encode(0, other.agent().message()).storage;
}

TEST_SUITE("engine") {
  TEST_CASE("stepping only the law at rest changes no state, message or log, whatever orders and faults come") {
    constexpr std::uint64_t seeds = 100;
    Step steps_at_rest = 0;
    for (std::uint64_t seed = 1; seed <= seeds; ++seed) {
      CAPTURE(seed);
      Random random(seed, Purpose::network);
      const Plan plan = make_plan(random_rest_trial(random));
      const Scratch scratch;
      std::array<Loop, 2> loops{Loop(plan, settings_of(plan), {.folder = scratch / "resting", .sync = Sync::skip}),
                                Loop(plan, settings_of(plan), {.folder = scratch / "busy", .sync = Sync::skip})};
      auto& [resting, busy] = loops;
      busy.meddle = [](AgentId /*agent*/, const Order& order) -> const Order& { return order; };
      bool is_same = true;
      while (resting.now() < plan.steps && is_same) {
        meddle_with(loops, plan, random);
        for (Loop& loop : loops) loop.step();
        steps_at_rest += resting.is_at_rest() ? 1 : 0;
        is_same = have_same_bytes(resting.states(), busy.states()) &&
                  (resting.is_at_rest() || std::ranges::equal(resting.hosts(), busy.hosts(), say_the_same));
      }
      REQUIRE_MESSAGE(is_same, resting.now());
      for (Loop& loop : loops) {
        loop.record();
        static_cast<void>(loop.supervisor().recorder().finish(Status::done));
      }
      for (const char* name : {"states.csv", "links.csv", "events.jsonl", "summary.json"})
        REQUIRE((content_of(scratch / "resting" / name) == content_of(scratch / "busy" / name)));
    }
    CHECK(steps_at_rest > static_cast<Step>(seeds) * rest_trial_steps / 2);
  }

  TEST_CASE("there is no rest where more than states can change") {
    const auto comes_to_rest = [](const std::string& setting) {
      const Plan plan =
          make_plan(g7_with({"selection=lag", "timing=free", "leaders=[{agents: 1, input: 1}]", setting}));
      Loop loop(plan, settings_of(plan), {});
      for (int step = 0; step < 40; ++step) loop.step();
      return loop.is_at_rest();
    };
    CHECK(comes_to_rest("seed=1"));
    for (const char* setting : {"selection=probe", "faults.loss=0.01", "faults.noise.link=0.1", "faults.quantum=0.1",
                                "max_speed=1", "send.every=5", "record.tempo=1"})
      CHECK_MESSAGE(!comes_to_rest(setting), setting);
  }
}

}  // namespace
}  // namespace lento::test
