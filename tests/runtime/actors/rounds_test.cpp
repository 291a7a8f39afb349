#include "tests/support/helpers.hpp"
#include <lento/runtime/network/components.hpp>

namespace lento::test {
namespace {

Step measured_settling(const Watched& watched, const Eigen::MatrixXd& resting) {
  auto step = static_cast<Step>(watched.states.size());
  while (step > 0 && (watched.states[static_cast<std::size_t>(step) - 1] - resting).cwiseAbs().maxCoeff() <= 1e-6)
    --step;
  return step;
}

TEST_SUITE("actors") {
  TEST_CASE("under every rule the states follow the logged links, which strand nobody") {
    for (std::uint64_t seed = 1; seed <= 30; ++seed) {
      CAPTURE(seed);
      Random random(seed, Purpose::network);
      const auto selection = static_cast<Selection>(seed % 5);
      const Watched watched(
          {.network = random_network(random, 15, seed % 3 != 0),
           .leaders = {{.agents = {"0"}, .input = {1, -2}, .gain = 2}, {.at = 61, .agents = {"0", "7"}, .input = {3}}},
           .duration = 130,
           .self_weight = 0.5,
           .selection = selection,
           .epsilon = 1e-2,
           .tree = selection != Selection::none && seed > 15});
      const Graph& graph = watched.plan.graph();
      double worst = 0;
      for (std::size_t step = 0; step < 130; ++step) {
        const PlannedPhase& phase = watched.plan.phases[step < 61 ? 0 : 1];
        const Mask kept = watched.kept_at(static_cast<Step>(step));
        REQUIRE(ids_where(reachable(graph, Outgoing(graph), phase.agents(), kept), false).empty());
        for (AgentId agent = 0; agent < graph.agents(); ++agent) {
          const double gain = phase.find(agent) != nullptr ? phase.gain : 0;
          Eigen::Vector2d sum = 0.5 * watched.states[step].col(agent) + gain * to_vector(phase.leaders[0].input);
          double weights = 0.5 + gain;
          for (const Link& link : graph.links_into(agent)) {
            if (!kept[graph.id_of(link)]) continue;
            sum += link.weight * watched.states[step].col(link.source);
            weights += link.weight;
          }
          worst = std::max(worst, (sum / weights - watched.states[step + 1].col(agent)).norm());
        }
      }
      CHECK(worst < 1e-13);
    }
  }

  TEST_CASE("threads and processes change no byte, even for subnormal states") {
    const Scratch scratch;
    const std::vector<std::string> common{
        "network={generate: {agents: 120}}",
        "duration=150",
        "initial={1: 1e-310}",
        "epsilon=1e-3",
        "record.tempo=[5]",
        "leaders=[{agents: 1, input: 1e-310}, {at: 90, agents: [2, 3], input: -0.0}]"};
    for (std::vector<std::string> settings : std::vector<std::vector<std::string>>{
             {"selection=tempo"},
             {"selection=eigenvector", "tree=true"},
             {"selection=lag", "timing=free", "faults={loss: 0.3, events: [{at: 9, crash: 4}]}"},
             {"timing=free", "timeout=25",
              "faults={loss: 0.3, delay: [0, 5], skip: 0.2, events: [{at: 9, crash: 4}, {at: 60, restart: 4}]}"}}) {
      CAPTURE(settings[0]);
      settings.insert(settings.end(), common.begin(), common.end());
      run(g7_with(settings), {.out = scratch / "one", .force = true, .threads = 1});
      run(g7_with(settings), {.out = scratch / "threads", .force = true, .threads = 5});
      CHECK(run(g7_with(settings),
                {.out = scratch / "processes", .force = true, .processes = 3, .worker_program = LENTO_PROGRAM})
                .processes == 3);
      for (const char* name : {"states.csv", "links.csv", "tempo.csv", "events.jsonl"}) {
        for (const char* other : {"threads", "processes"})
          CHECK(content_of(scratch / "one" / name) == content_of(scratch / other / name));
      }
    }
  }

  TEST_CASE("settling_time is exact however few states are recorded") {
    const Watched watched(g7_with({"record.states=0"}));
    CHECK(watched.summary.phases[0].settling_time == measured_settling(watched, Eigen::MatrixXd::Constant(1, 7, 0.1)));
    CHECK_FALSE(run(g7_with({"duration=20"})).phases[0].settling_time);
    CHECK(run(g7_with({"initial=0.1"})).phases[0].settling_time == 0);
  }

  TEST_CASE("tempo says who had no evidence, who was held back, and when the phase was too short") {
    const PhaseSummary still = run(g7_with({"selection=tempo", "initial=0.1"})).phases[0];
    CHECK(still.without_evidence == 7);
    CHECK(still.links_kept == 13);
    const PhaseSummary hasty = run(g7_with({"selection=tempo", "epsilon=1e-1", "duration=400",
                                            "network={generate: {kind: grid, agents: 100}}"}))
                                   .phases[0];
    CHECK(hasty.held_back > 0);
    check_contains(run(g7_with({"selection=tempo", "duration=20"})).phases[0].notes.at(0), {"still measuring"});
    CHECK(Watched(g7_with({"selection=tempo", "duration=200"})).events_of(EventKind::stop).size() == 7);
  }

  TEST_CASE("a formation settles on its offsets in 3-D") {
    const Watched watched(g7_with({"leaders.0.input=[1, 2, 3]", "offsets={1: [0, 0, 1], 4: [-1, 5, 0]}"}));
    CHECK(watched.states.back().col(3).isApprox(Eigen::Vector3d(0, 7, 3), 1e-9));
    CHECK(watched.states.back().col(1).isApprox(Eigen::Vector3d(1, 2, 3), 1e-9));
    CHECK(watched.summary.phases[0].settling_time);
  }

  TEST_CASE("containment settles inside the hull, at a point that selection moves") {
    std::vector<Eigen::MatrixXd> ends;
    for (const char* selection : {"selection=probe", "selection=none"}) {
      const Watched watched(
          g7_with({selection, "duration=900", "leaders=[{agents: [1, 5], input: 2, inputs: {5: 3}}]"}));
      const Eigen::MatrixXd& end = ends.emplace_back(watched.states.back());
      CHECK(watched.summary.warnings.empty() == (watched.plan.rules.selection == Selection::none));
      CHECK(end.minCoeff() >= 2 - 1e-9);
      CHECK(end.maxCoeff() <= 3 + 1e-9);
      CHECK(watched.summary.phases[0].settling_time == measured_settling(watched, end));
    }
    CHECK((ends[0] - ends[1]).cwiseAbs().maxCoeff() > 0.1);
  }

  TEST_CASE("a balanced signed network ends in two camps, and an unbalanced one where its matrix says") {
    const Watched camps(read_scenario(in_source("scenarios/examples/two_camps.yaml")));
    CHECK(camps.summary.phases[0].settling_time == measured_settling(camps, Eigen::MatrixXd{{1, 1, 1, -1, -1, -1}}));
    const Watched odd(
        g7_with({"network={links: [[1, 2], [2, 3, -1], [3, 1]]}", "selection=none", "leaders.0.input=3"}));
    CHECK(odd.summary.phases[0].settling_time == measured_settling(odd, Eigen::MatrixXd{{1, 1, -1}}));
    CHECK(odd.summary.phases[0].settling_time < 100);
    CHECK_FALSE(odd.summary.phases[0].eigenvalue_full);
  }

  TEST_CASE("an agent that exits unexpectedly ends the run with its name, in any process") {
    for (const unsigned processes : {1U, 2U}) {
      for (const AgentId victim : {0U, 6U}) {
        Plan plan = make_plan(g7_with({"dynamics=continuous"}));
        plan.phases.push_back({50, 1e9, {{victim, {0}}}});  // An unstable gain, which the agent throws at.
        Run running(std::move(plan), {.processes = processes, .worker_program = LENTO_PROGRAM});
        REQUIRE(running.wait_for(std::chrono::seconds(60)));
        const Summary summary = running.stop();
        CHECK(summary.status == Status::failed);
        check_contains(summary.failure, {"agent '" + std::to_string(victim + 1) + "'", "smaller step"});
      }
    }
  }

  TEST_CASE("a subscription that throws, or a worker that cannot start, fails the run rather than hang it") {
    const Observer throwing{.on_states = [](double time, std::span<const double>) {
      if (time > 20) throw std::runtime_error("out of ink");
    }};
    CHECK_THROWS_WITH_AS(run(g7_with(), {.observer = throwing}), "out of ink", RunError);
    for (const char* program : {"/bin/false", "/absent/lento"})
      CHECK_THROWS_AS(run(g7_with(), {.processes = 2, .worker_program = program}), RunError);
  }
}

}  // namespace
}  // namespace lento::test
