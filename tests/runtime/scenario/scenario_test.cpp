#include <cmath>

#include "runtime/base/resources.hpp"
#include "runtime/measure/settling.hpp"
#include "runtime/scenario/memory.hpp"
#include "tests/support/helpers.hpp"

namespace lento::test {
namespace {

Plan plan_from(const std::string& text) { return make_plan(parse_scenario("s.yaml", text)); }

std::string refusal_in(const std::string& text) {
  return refusal_of([&] { plan_from(text); });
}

std::string refusal_with(const std::vector<std::string>& settings) {
  return refusal_of([&] { static_cast<void>(make_plan(g7_with(settings))); });
}

constexpr const char* two_agents =
    "network: {links: [[a, b], [b, a]]}\nleaders: [{agents: [a], input: 1}]\nduration: 9\n";

TEST_SUITE("scenario") {
  TEST_CASE("every example is a valid scenario") {
    std::size_t examples = 0;
    for (const auto& entry : std::filesystem::recursive_directory_iterator(in_source("scenarios"))) {
      if (entry.path().extension() != ".yaml" || entry.path().parent_path().filename() == "maps") continue;
      CAPTURE(entry.path().string());
      CHECK(make_plan(read_scenario(entry.path())).steps > 0);
      ++examples;
    }
    CHECK(examples >= 8);
  }

  TEST_CASE("keys and choices take any letter case, and names stay text") {
    const Plan plan = plan_from(
        "\xEF\xBB\xBFNetwork:\r\n\xC2\xA0 LINKS: [[no, 007], [007, 1e3], [1e3, null], [null, \"\\ud83e\\udd16\"]]\r\n"
        "Leaders: [{Agents: no, INPUT: \"0,5\"}]\r\nDuration:\xC2\xA0"
        "1e2\r\nSelection: Tempo\r\nTree: YES\r\noffsets: {007: 2}\r\n");
    CHECK(plan.network().names == std::vector<std::string>{"1e3", "007", "no", "null", "🤖"});
    CHECK(plan.rules.selection == Selection::tempo);
    CHECK(plan.rules.tree);
    CHECK(plan.steps == 100);
    CHECK(plan.phases[0].leaders[0].input == Value{0.5});
    CHECK(plan.offsets(0, 1) == 2);
  }

  TEST_CASE("--set takes an agent's name as typed, wherever names are keys") {
    for (const std::string name : {"A", "a.b", "inputs", "Robots"}) {
      CAPTURE(name);
      const Scenario scenario =
          g7_with({"ros2.robots={a: {max_speed: 2}, a.b: {max_speed: 2}}", "offsets={a: 2}", "initial={a: 2}",
                   "leaders.0.inputs={a: 2}", "ROS2.Robots." + name + ".Max_Speed=3", "offsets." + name + "=3",
                   "initial." + name + "=3", "leaders.0.inputs." + name + "=3"});
      CHECK(scenario.ros2.robots.at("a").max_speed == 2);
      CHECK(scenario.ros2.robots.at(name).max_speed == 3);
      for (const ValuesByAgent& values : {scenario.offsets, scenario.initial.agents, scenario.leaders[0].inputs})
        CHECK(values == ValuesByAgent{{"a", {2}}, {name, {3}}});
    }
  }

  TEST_CASE("anchors and merge keys work") {
    const Plan plan = plan_from(
        "network: {links: [[a, b], [b, a]]}\nduration: 9\nleaders:\n- &first {at: 0, agents: [a], input: 4}\n- {<<: "
        "*first, at: 5, agents: [b]}\n");
    CHECK(plan.phases[1].leaders[0].agent == 1);
    CHECK(plan.phases[1].leaders[0].input == Value{4});
  }

  TEST_CASE("a mistake in a file is refused with its line, value and remedy") {
    const std::string start = two_agents;
    check_contains(refusal_in(start + "selektion: probe\n"), {"s.yaml:4:", "'selektion'", "did you mean 'selection'"});
    check_contains(refusal_in(start + "selection: prob\n"), {"s.yaml:4:", "did you mean 'probe'"});
    check_contains(refusal_in(start + "Duration: 4\n"), {"s.yaml:4:", "twice"});
    check_contains(refusal_in(start + "offsets:\n  a: 1\n  ghost: 2\n"), {"s.yaml:6:", "'ghost' is not an agent"});
    check_contains(refusal_in(start + "dynamics: continuous\nstep: 0.5\n"),
                   {"s.yaml:5:", "0.5 is unstable", "largest stable step is 0.499"});
    check_contains(refusal_in(start + "faults: {loss: 0.1}\n"), {"s.yaml:4:", "timing: free"});
    check_contains(refusal_in(start + "record: {states: [1\n"), {"s.yaml:5:", "not valid YAML"});
    check_contains(refusal_in(start + "---\nseed: 2\n"), {"s.yaml:5:", "second document"});
    check_contains(refusal_in("network: {file: absent.csv}\nleaders: [{agents: a}]"), {"s.yaml:1:", "absent.csv"});
    check_contains(refusal_in("1,2\n2,3\n"), {"--leaders"});
  }

  TEST_CASE("a quote that is never closed is refused at the line where it opens") {
    for (const char* open : {"selection: \"lag\nseed: 3\n", "selection: 'lag\nseed: 3\n\n", "selection: \"lag",
                             "selection: &rule \"lag\\\"\r\nseed: 3\r\n", "selection: \"lag\\"})
      check_contains(refusal_in(std::string(two_agents) + open), {"s.yaml:4:", "quote", "never closed"});
    check_contains(refusal_with({"selection='lag"}), {"never closed"});
    CHECK(plan_from(std::string(two_agents) + "selection: \"lag\" # it's \"quoted").rules.selection == Selection::lag);
  }

  TEST_CASE("every number that is not finite is refused") {
    for (const std::string key :
         {"duration", "step", "self_weight", "epsilon", "tolerance", "period", "timeout", "initial", "offsets.2",
          "leaders.0.input", "leaders.0.gain", "leaders.0.at", "faults.loss", "faults.delay", "seed"}) {
      for (const char* value : {"=.nan", "=nan", "=.inf", "=-inf", "=1e999"})
        check_contains(refusal_with({key + value}), {"--set", key, "not a finite number"});
    }
    Scenario scenario = g7_with();
    scenario.leaders[0].input = {NAN};
    check_contains(refusal_of([&] { static_cast<void>(make_plan(scenario)); }),
                   {"leaders.0.input", "not a finite number"});
  }

  TEST_CASE("settings that do not fit together are refused") {
    check_contains(
        refusal_with({"leaders=[{agents: 1, input: 0}, {at: 9, agents: 2, input: 0}, {at: 5, agents: 3, input: 0}]"}),
        {"leaders.2.at", "in order"});
    check_contains(refusal_with({"leaders.0.at=3"}), {"first at 0"});
    check_contains(refusal_with({"leaders.0.inputs={2: 1}"}), {"does not lead"});
    check_contains(refusal_with({"leaders.0.input=[1, 2]", "offsets.3=[1, 2, 3]"}), {"offsets.3", "3 axes"});
    check_contains(refusal_with({"duration=2.5"}), {"whole number of rounds"});
    check_contains(refusal_with({"tree=true", "selection=none"}), {"tree"});
    check_contains(refusal_with({"timing=live"}), {"period: 0.02"});
    check_contains(refusal_with({"timing=free", "faults.events=[{at: 1, cut: [2, 7]}]"}), {"no link '2' → '7'"});
    check_contains(refusal_with({"timing=free", "faults.events=[{at: 1, restart: 2}]"}), {"crash the agent before"});
    check_contains(refusal_with({"network={links: [[1, 2], [island, 1]]}"}),
                   {"no leader reaches 1 of the 3 agents: island", "keep=reachable", "keep=largest_component"});
    const std::string unbalanced = "network={links: [[1, 2], [2, 3, -1], [3, 1]]}";
    check_contains(refusal_with({unbalanced, "selection=probe"}), {"unbalanced", "cycle through", "selection: none"});
    CHECK(make_plan(g7_with({unbalanced})).steps == 100);
  }

  TEST_CASE("alias bombs and deep nesting are refused at once") {
    std::string bomb = "a0: &a0 [x, x, x, x, x, x, x, x, x, x]\n";
    for (int level = 1; level < 30; ++level) {
      bomb += "a" + std::to_string(level) + ": &a" + std::to_string(level) + " [x";
      for (int copy = 0; copy < 10; ++copy) bomb += ", *a" + std::to_string(level - 1);
      bomb += "]\n";
    }
    check_contains(refusal_in(bomb), {"s.yaml:", "aliases"});
    check_contains(refusal_in("a: &a [*a]"), {"contains it"});
    check_contains(refusal_in("a: " + std::string(1'000'000, '[')), {"nested"});
    std::string dashes;
    for (int depth = 0; depth < 10'000; ++depth) dashes += "- ";
    check_contains(refusal_in(dashes + "x"), {"nested"});
    check_contains(refusal_in(std::string(two_agents) + "---\n,"), {"s.yaml"});
  }

  TEST_CASE("a run that cannot fit in memory is refused before its network is made") {
    const Scratch scratch;
    Scenario scenario =
        g7_with({"network={generate: {agents: 3000, degree: 2999}}", "timing=free", "faults.delay=10000"});
    check_contains(refusal_of([&] { run(std::move(scenario), {.out = scratch / "out"}); }), {"GB of memory"});
    CHECK_FALSE(std::filesystem::exists(scratch / "out"));
  }

  TEST_CASE("defaults: an accurate step, a timeout beyond any likely silence, and thinned states") {
    CHECK(make_plan(g7_with({"dynamics=continuous"})).rules.step == 0.01);
    CHECK(make_plan(g7_with({"dynamics=continuous", "leaders.0.gain=400"})).rules.step == 0.0001);
    const Plan lossy = make_plan(g7_with({"timing=free", "faults={loss: 0.8, delay: [0, 5]}"}));
    CHECK(std::pow(0.8, lossy.rules.timeout - 5) < 1e-12);
    const Plan long_run = make_plan(g7_with({"duration=10000000"}));
    CHECK((10'000'000 / *long_run.scenario.record.states + 2) * 7 <= 5'000'000);
    check_contains(long_run.scenario.notes.at(0), {"recorded every"});
    CHECK(make_plan(g7_with({"dynamics=continuous"})).time_of(7) == 0.07);
  }

  TEST_CASE("keep drops agents, and says so when a leader is among them") {
    const std::string network = "network={links: [[1, 2], [2, 3], [3, 2], [4, 3]]}";
    CHECK(make_plan(g7_with({network, "network.keep=reachable"})).network().names ==
          std::vector<std::string>{"1", "2", "3"});
    check_contains(refusal_with({network, "network.keep=largest_component"}),
                   {"'1' is not among those that keep: largest_component keeps", "2, 3"});
  }

  TEST_CASE("memory is judged by the tightest control group at or above the process's own, and by the axes") {
    const Scratch root;
    const auto put = [&](const std::string& path, std::string_view text) {
      std::filesystem::create_directories((root / path).parent_path());
      written(root / path, text);
    };
    CHECK_FALSE(control_group_bytes(root / ""));
    put("proc/self/cgroup", "0::/slurm/job:7/step\n");
    put("sys/fs/cgroup/slurm/job:7/step/memory.max", "max\n");
    put("sys/fs/cgroup/slurm/job:7/memory.max", "4000\n");
    put("sys/fs/cgroup/slurm/memory.max", "9000\n");
    put("sys/fs/cgroup/other/memory.max", "1\n");
    CHECK(control_group_bytes(root / "") == 4000);
    // Version 1 in a container, which sees its own group as the root.
    put("proc/self/cgroup", "5:cpu:/other\n4:memory:/docker/abc\n");
    put("sys/fs/cgroup/memory/memory.limit_in_bytes", "500\n");
    CHECK(control_group_bytes(root / "") == 500);

    const auto bytes = [](const std::string& leaders) { return size_of(make_plan(g7_with({leaders}))).bytes(); };
    CHECK(bytes("leaders=[{agents: 1, input: [1, 2, 3]}]") > bytes("leaders=[{agents: 1, input: 1}]"));
    CHECK(bytes("leaders=[{agents: [1, 2], input: 1, inputs: {2: 0}}]") >
          bytes("leaders=[{agents: [1, 2], input: 1}]"));
  }

  TEST_CASE("the quota of cores is the least among a process's control groups, in either version") {
    const Scratch root;
    const auto put = [&](const std::string& path, const char* text) {
      std::filesystem::create_directories((root / path).parent_path());
      written(root / path, text);
    };
    put("proc/self/cgroup", "0::/pod/box\n");
    put("sys/fs/cgroup/pod/box/cpu.max", "max 100000\n");
    CHECK_FALSE(control_group_cores(root / ""));
    put("sys/fs/cgroup/pod/cpu.max", "150000 100000\n");
    put("sys/fs/cgroup/cpu.max", "400000 100000\n");
    CHECK(control_group_cores(root / "") == 1.5);
    put("proc/self/cgroup", "4:cpu,cpuacct:/docker/abc\n");
    put("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "50000\n");
    put("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "-1\n");
    CHECK_FALSE(control_group_cores(root / ""));
    put("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "150000\n");
    CHECK(control_group_cores(root / "") == 3);
  }

  TEST_CASE("settling is exact whether or not the resting point is known in advance") {
    for (std::uint64_t seed = 1; seed <= 200; ++seed) {
      CAPTURE(seed);
      Random random(seed, Purpose::network);
      const Eigen::MatrixXd resting = Eigen::MatrixXd::Constant(1, 1, random.uniform());
      SettlingMeter known(1e-3);
      SettlingMeter unknown(1e-3);
      const double decay = 0.8 + 0.19 * random.uniform();
      const double noise = 1.1e-3 * random.uniform();
      Step expected = -1;
      for (Step step = 0; step < 300; ++step) {
        const Eigen::MatrixXd state = resting.array() +
                                      std::pow(decay, step) * std::cos(0.2 * static_cast<double>(step * (seed % 3))) +
                                      noise * (2 * random.uniform() - 1);
        if (std::abs(state(0, 0) - resting(0, 0)) > 1e-3) expected = step;
        known.observe_errors(step, state - resting, 3 * step);
        unknown.observe_states(step, state, 3 * step);
      }
      for (const SettlingMeter* meter : {&known, &unknown}) {
        const Outside last = meter->last_outside(resting, {true});
        CHECK(last.step == expected);
        CHECK((expected == 299 || last.link_changes == 3 * (expected + 1)));
      }
    }
  }

  TEST_CASE("thinned samples give the exact settling for a right guess, and else a bound that says so") {
    constexpr double tolerance = 1e-3;
    constexpr Eigen::Index agents = 4096;  // So many that each gets the fewest samples.
    int uncertain = 0;
    for (std::uint64_t seed = 1; seed <= 24; ++seed) {
      CAPTURE(seed);
      Random random(seed, Purpose::network);
      const Eigen::MatrixXd resting = Eigen::MatrixXd::Constant(1, agents, random.uniform());
      const bool guesses_right = seed % 2 == 0;
      SettlingMeter meter(tolerance);
      Step expected = -1;
      int thinnings = 0;
      for (Step step = 0; step < 120; ++step) {
        const double error = 0.01 * std::pow(0.96, step) * std::cos(0.05 * static_cast<double>(step * (seed % 3)));
        if (std::abs(error) > tolerance) expected = step;
        meter.observe_states(step, resting.array() + error);
        if (!meter.is_full()) continue;
        ++thinnings;
        meter.thin(resting.array() + (guesses_right ? 0 : tolerance * (2 * random.uniform() - 1)));
      }
      const Outside last = meter.last_outside(resting, Mask(agents, true));
      CHECK(thinnings > 5);
      CHECK((last.is_certain ? last.step == expected : last.step >= expected && !guesses_right));
      uncertain += last.is_certain ? 0 : 1;
    }
    CHECK(uncertain > 0);
  }
}

}  // namespace
}  // namespace lento::test
