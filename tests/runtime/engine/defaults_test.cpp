// What a scenario leaves out gets a value that gives the right result.
#include <fmt/format.h>

#include "runtime/scenario/control/linear_systems.hpp"
#include "tests/support/helpers.hpp"
#include <lento/runtime/engine/simulation.hpp>

namespace lento::test {
namespace {

const std::string path_of_six = "network={generate: {kind: path, agents: 6}}";
const std::string two_inputs = "leaders=[{agents: [1, 6], input: 0, inputs: {6: 1}}]";

Plan python_plan(std::vector<std::string> settings) {
  settings.insert(settings.begin(), "duration=");
  return make_plan(g7_with(settings), Ending::when_settled);
}

/// The greatest distance of a continuous run from exp(−L_B t) x(0), for the input 0.
double distance_from_exact(const Scenario& scenario) {
  const Plan plan = make_plan(scenario);
  const Eigen::MatrixXd exact_step =
      exponential(-plan.rules.step * dense_laplacian(plan.graph(), plan.plant_of(plan.phases[0]).gains));
  Simulation simulation(scenario);
  Eigen::VectorXd exact = plan.initial.row(0);
  double greatest = 0;
  for (int step = 0; step < 150; ++step) {
    simulation.step();
    exact = exact_step * exact;
    greatest = std::max(greatest, (simulation.states().row(0).transpose() - exact).cwiseAbs().maxCoeff());
  }
  return greatest;
}

std::string bodies_in_place(int agents, double gap) {
  return fmt::format(
      "{{network: {{agents: {0}, range: 2.5}}, start: {{gap: {1}}}, formation: {{gap: {1}}}, max_speed: 0.5, spacing: "
      "0.4,"
      " body: {{max_acceleration: 1}}, duration: 30, leaders: [{{agents: [1], input: [1, 0]}}]}}",
      agents, gap);
}

TEST_SUITE("engine") {
  TEST_CASE("leaders that disagree keep the resting point of all links") {
    Simulation simulation(g7_with({path_of_six, two_inputs, "duration=900"}));
    CHECK(simulation.run().warnings.empty());
    CHECK(simulation.states().row(0).isApprox(Eigen::RowVectorXd::LinSpaced(6, 1, 6) / 7, 1e-6));
  }

  TEST_CASE("selection defaults to none just where leaders disagree, at any time and in any way") {
    const auto rule_for = [](const std::vector<std::string>& settings) {
      return make_plan(g7_with(settings)).rules.selection;
    };
    const std::string two_camps = "network={links: [[1, 2, -1], [2, 1, -1]]}";
    CHECK(rule_for({"leaders=[{agents: [1], input: 0}, {at: 9, agents: [1, 6], input: 0, inputs: {6: 1}}]"}) ==
          Selection::none);
    CHECK(rule_for({two_inputs, "leaders.0.path=[{at: 9, input: 1}]"}) == Selection::none);
    CHECK(rule_for({two_inputs, "body={}", "max_speed=1", "initial=[0, 1]"}) == Selection::none);
    CHECK(rule_for({two_camps, "leaders.0.agents=[1, 2]"}) == Selection::none);
    CHECK(rule_for({"network={links: [[1, 2, -1], [2, 1, 1]]}"}) == Selection::none);
    CHECK(rule_for({two_camps, "leaders.0.agents=[1, 2]", "leaders.0.inputs={2: -0.1}"}) == Selection::probe);
    CHECK(rule_for({"leaders=[{agents: [1, 6], input: 1, inputs: {6: 1}}]"}) == Selection::probe);
    CHECK(rule_for({two_inputs, "selection=probe"}) == Selection::probe);
  }

  TEST_CASE("leaders that come to disagree while it runs are refused under the default rule") {
    const Phase disagreeing{.agents = {"1", "6"}, .input = {0}, .inputs = {{"6", {1}}}};
    check_contains(refusal_of([&] { Simulation(g7_with()).switch_leaders(disagreeing); }),
                   {"disagree", "selection: none"});
    CHECK_NOTHROW(Simulation(g7_with({"selection=lag"})).switch_leaders(disagreeing));
    Simulation camps(g7_with({"network={links: [[1, 2, -1], [2, 1, -1]]}", "leaders=[{agents: [1, 2], input: 0}]"}));
    check_contains(refusal_of([&] { camps.set_input({1}); }), {"disagree"});
  }

  TEST_CASE("at the default step a continuous run is within about 1% of the exact solution") {
    for (const char* network : {"random, agents: 50, degree: 49", "random, agents: 40, degree: 5", "ring, agents: 30",
                                "ring, agents: 30, degree: 10", "grid, agents: 36"}) {
      for (const double gain : {1, 10, 300}) {
        CAPTURE(network);
        CAPTURE(gain);
        CHECK(distance_from_exact(g7_with(
                  {fmt::format("network={{generate: {{kind: {}}}}}", network), "dynamics=continuous", "selection=none",
                   fmt::format("leaders=[{{agents: [1], input: 0, gain: {}}}]", gain)})) < 0.012);
      }
    }
  }

  TEST_CASE("a shorter default step changes neither a live run's period nor the limit on settling") {
    const std::string heavy = "network={links: [[1, 2, 40]]}";
    const Plan plan = make_plan(g7_with({heavy, "dynamics=continuous", "duration=settled"}));
    CHECK(plan.rules.step == 0.001);
    CHECK(plan.scenario.max_duration == 10'000);
    CHECK(make_plan(g7_with({heavy, "dynamics=continuous", "timing=live"})).scenario.period == 0.01);
  }

  TEST_CASE("max_duration limits only a run that waits to settle") {
    CHECK(make_plan(g7_with({"max_duration=10"})).steps == 100);
    CHECK(make_plan(g7_with({"max_duration=10", "duration=settled"})).steps == 10);
    CHECK(python_plan({"max_duration=10"}).steps == 10);
  }

  TEST_CASE("settled is refused where it cannot be measured, and the default only where it is likely") {
    const std::string schedule = "network={schedule: [{at: 0, links: [[1, 2], [6, 2]]}]}";
    const std::vector<std::vector<std::string>> unmeasurable{
        {"faults.noise.link=0.1"}, {two_inputs, "plant={A: 0, B: 1}"}, {two_inputs, schedule}, {two_inputs, "law=own"}};
    for (std::vector<std::string> settings : unmeasurable) {
      CHECK_FALSE(python_plan(settings).scenario.until_settled);
      settings.emplace_back("duration=settled");
      check_contains(refusal_of([&] { static_cast<void>(python_plan(settings)); }), {"settled is not for"});
    }
    for (const char* unlikely : {"law=own", "faults.quantum=0.1", "plant={A: 5, B: 1}"})
      CHECK_FALSE(python_plan({unlikely}).scenario.until_settled);
    for (const char* likely : {"selection=none", "selection=tempo", "plant={A: 0, B: 1}", two_inputs.c_str()})
      CHECK(python_plan({likely}).scenario.until_settled);
    CHECK(python_plan({"faults={quantum: 0.1, events: [{at: 900, stuck: 2}]}"}).steps > 1100);
  }

  TEST_CASE("a list as initial is refused where it may be a number for each agent") {
    const std::string list = "initial=[1, 2, 3, 4, 5, 6, 7]";
    check_contains(refusal_of([&] { static_cast<void>(make_plan(g7_with({list}))); }),
                   {"one for each agent", "{1: 1, …}"});
    CHECK(make_plan(g7_with({list, "leaders.0.input=[0, 0, 0, 0, 0, 0, 0]"})).dimension == 7);
    CHECK(make_plan(g7_with({list}), Ending::as_stored).dimension == 7);
  }

  TEST_CASE("bodies in their places are not jammed under noise, alone or close together") {
    for (const auto& [agents, gap] : {std::pair{1, 0.8}, {4, 0.8}, {9, 0.45}}) {
      for (const std::string noise : {"input: 0.03", "link: 0.02", "link: 0.1"}) {
        CAPTURE(agents);
        CAPTURE(noise);
        const ScenarioOptions options = options_with({"faults.noise={" + noise + "}"});
        CHECK(
            Simulation(parse_scenario("s.yaml", bodies_in_place(agents, gap), options)).run().phases[0].jammed.empty());
      }
    }
  }

  TEST_CASE("the default tolerance allows for the pose error") {
    for (const double error : {0.005, 0.02, 0.08}) {
      const ScenarioOptions options = options_with({fmt::format("body.pose_error={}", error), "body.delay=0.2"});
      CHECK(Simulation(parse_scenario("s.yaml", bodies_in_place(9, 0.8), options)).run().phases[0].settling_time);
    }
  }
}

}  // namespace
}  // namespace lento::test
