#include "tests/support/helpers.hpp"

namespace lento::test {
namespace {

Scenario free_ring(const std::string& events, std::vector<std::string> settings = {}) {
  settings.insert(settings.begin(), {"network={generate: {kind: ring, agents: 12, degree: 2}}", "timing=free",
                                     "duration=400", "faults.events=[" + events + "]"});
  return g7_with(settings);
}

TEST_SUITE("actors") {
  TEST_CASE("each fault of the radio slows the run, and the seed decides how") {
    const auto states_with = [](const std::string& fault, const std::string& seed) {
      return Watched(free_ring("", {fault, seed, "initial=1"})).states[20];
    };
    const Eigen::MatrixXd clean = states_with("faults.loss=0", "seed=1");
    for (const std::string fault : {"faults.loss=0.3", "faults.skip=0.3", "faults.delay=[0, 5]"}) {
      CAPTURE(fault);
      CHECK(states_with(fault, "seed=1").sum() > clean.sum());
      CHECK(states_with(fault, "seed=1") == states_with(fault, "seed=1"));
      CHECK(states_with(fault, "seed=1") != states_with(fault, "seed=2"));
    }
  }

  TEST_CASE("after a crash or a cut the others find another way, under every rule") {
    for (const char* selection :
         {"selection=probe", "selection=tempo", "selection=eigenvector", "selection=none", "selection=lag"}) {
      for (const char* event : {"{at: 6, crash: 2}", "{at: 6, cut: [2, 3]}"}) {
        CAPTURE(selection);
        CAPTURE(event);
        const Watched watched(free_ring(event, {selection, "duration=4000", "record.states=0"}));
        CHECK(watched.summary.phases[0].settling_time);
        REQUIRE_FALSE(watched.events_of(EventKind::silent).empty());
        CHECK(watched.events_of(EventKind::silent)[0].time >= 6 + watched.plan.scenario.timeout.value());
      }
    }
  }

  TEST_CASE("with leaders that disagree, settling is exact on a network too large to keep every sample") {
    for (const char* event : {"faults.events=[]", "faults.events=[{at: 60, crash: 30}]"}) {
      CAPTURE(event);
      const Watched watched(
          g7_with({"network={generate: {agents: 1000}}", "timing=free", "duration=250", "selection=probe", event,
                   "leaders=[{agents: [1, 2], input: [0, 1], inputs: {2: [1, 3]}}]"}));
      std::size_t settled = watched.states.size();
      while ((watched.states[settled - 1] - watched.states.back()).cwiseAbs().maxCoeff() <= 1e-6) --settled;
      CHECK(watched.summary.phases[0].settling_time == static_cast<double>(settled));
    }
  }

  TEST_CASE("probe recovers in about a timeout and a fresh start, and returns to the FSN network after a restart") {
    const double fresh_start = run(free_ring("{at: 0, crash: 2}", {"timeout=1"})).phases[0].settling_time.value();
    CHECK(run(free_ring("{at: 6, crash: 2}", {"timeout=30"})).phases[0].settling_time.value() <=
          6 + 30 + 1.3 * fresh_start);
    CHECK(run(free_ring("{at: 6, crash: 2}, {at: 150, restart: 2}")).phases[0].kept ==
          run(free_ring("")).phases[0].kept);
  }

  TEST_CASE("agents that are really cut off hold still, are reported, and resume") {
    const std::string cuts = "{at: 3, cut: [4, 5]}, {at: 3, cut: [8, 7]}";
    const Watched stranded(free_ring(cuts));
    CHECK(stranded.summary.phases[0].cut_off == 3);
    CHECK_FALSE(stranded.summary.phases[0].settling_time);
    CHECK(stranded.events_of(EventKind::cut_off).size() == 3);
    CHECK(stranded.states[40].middleCols(4, 3) == stranded.states[400].middleCols(4, 3));
    CHECK(stranded.states[400](0, 7) == doctest::Approx(0.1));

    const Watched mended(free_ring(cuts + ", {at: 200, mend: [8, 7]}"));
    CHECK(mended.events_of(EventKind::rejoined).size() == 3);
    CHECK(mended.summary.phases[0].settling_time.value() > 200);
  }

  TEST_CASE("when one of two leaders crashes, all follow the other") {
    const Watched watched(free_ring("{at: 50, crash: 1}", {"leaders=[{agents: [1, 7], input: 0, inputs: {7: 1}}]",
                                                           "selection=probe", "faults.loss=0.2"}));
    CHECK(watched.states[50](0, 1) < 0.01);
    CHECK(watched.states.back().rightCols(11).minCoeff() == doctest::Approx(1));
    CHECK(watched.summary.phases[0].crashed == 1);
    CHECK(watched.summary.phases[0].settling_time);
  }
}

}  // namespace
}  // namespace lento::test
