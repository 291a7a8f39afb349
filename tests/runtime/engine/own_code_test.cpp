#include <future>

#include "runtime/analysis/run_folder.hpp"
#include "tests/support/helpers.hpp"
#include <lento/runtime/actors/run.hpp>
#include <lento/runtime/actors/worker.hpp>
#include <lento/runtime/analysis/report/report.hpp>
#include <lento/runtime/engine/simulation.hpp>

namespace lento::test {
namespace {

/// Fewest hops, with values below zero, and a memory that holds it back at first.
OwnRule hesitant_rule() {
  return [calls = 0](Me& me) mutable {
    me.value = me.leads ? -1 : -100;
    for (const Me::Source& source : me.sources)
      me.value = std::max(me.value, source.value < 0 ? source.value - 1 : -100);
    ++calls;
    for (Me::Source& source : me.sources) source.wanted = calls <= 20 || source.value > me.value;
  };
}

Vector damped_law(const Me& me) {
  Vector pull = me.gain * (me.input - me.state);
  for (const Me::Source& source : me.sources) pull += (source.kept ? source.weight : 0) * (source.state - me.state);
  return 0.2 * pull;
}

Scenario g7_with_own(const OwnCode& own) {
  Scenario scenario = g7_with({"duration=150", "leaders=[{agents: 1, input: 1}]", "offsets={3: 5}"});
  scenario.own = own;
  return scenario;
}

TEST_SUITE("engine") {
  TEST_CASE("each agent has its own copy of a rule, and the guard lets a sound choice through") {
    Simulation simulation(g7_with_own({hesitant_rule(), damped_law}));
    simulation.step(20);
    CHECK(simulation.kept_links().size() == 13);
    simulation.step(10);
    CHECK(simulation.kept_links().size() == 7);
    simulation.step(120);
    CHECK(simulation.states()(0, 2) == doctest::Approx(6));
  }

  TEST_CASE("the summary tells whom the guard overrules, and nobody under a sound rule") {
    const auto last_phase = [](const OwnCode& own) { return Simulation(g7_with_own(own)).run().phases[0]; };
    const PhaseSummary overruled = last_phase({[](Me& me) {
      for (Me::Source& source : me.sources) source.wanted = false;
    }});
    CHECK(overruled.held_back == 6);
    check_contains(overruled.notes.at(0), {"held 6 of 7 agents back"});
    CHECK(last_phase({hesitant_rule()}).held_back == 0);
  }

  TEST_CASE("own code gives the same bytes on actors, and its folder opens but does not run without it") {
    for (const OwnCode& own : {OwnCode{hesitant_rule()}, OwnCode{{}, damped_law}}) {
      const Scratch scratch;
      run(g7_with_own(own), {.out = scratch / "actors"});
      Simulation(g7_with_own(own), {.out = scratch / "loop"}).run();
      for (const char* name : {"states.csv", "links.csv", "summary.json"})
        CHECK((content_of(scratch / "actors" / name) == content_of(scratch / "loop" / name)));
      check_contains(content_of(write_report(scratch / "loop")), {"<svg"});
      const Scenario stored = read_scenario(scratch / "loop/scenario.yaml");
      check_contains(refusal_of([&] { run(stored); }), {"scenario.yaml", own.rule ? "a rule of" : "a law of"});
      check_contains(refusal_of([&] { Simulation{stored}; }), {"no file holds"});
      check_contains(refusal_of([&] { run(g7_with_own(own), {.processes = 2}); }), {"workers", "lack the code"});
    }
  }

  TEST_CASE("own code that fails ends the run with its agent and time, and the folder whole") {
    const auto from_call_6_of_agent_3 = [](auto action) {
      return [action, calls = 0](auto& me) mutable { return action(me, me.agent == 2 && ++calls == 6); };
    };
    const std::vector<std::pair<OwnCode, const char*>> cases{
        {{from_call_6_of_agent_3([](Me&, bool now) {
           if (now) throw std::logic_error("oops");
         })},
         "rule threw: oops"},
        {{from_call_6_of_agent_3([](Me& me, bool now) { me.value = now ? NAN : 0; })}, "not finite"},
        {{{}, from_call_6_of_agent_3([](const Me&, bool now) { return now ? throw 1 : Vector::Zero(1); })},
         "law threw"},
        {{{}, from_call_6_of_agent_3([](const Me&, bool now) { return Vector::Constant(1, now ? INFINITY : 0); })},
         "not finite"},
        {{{}, from_call_6_of_agent_3([](const Me&, bool now) { return Vector::Zero(now ? 2 : 1); })}, "2 axes"}};
    for (const auto& [own, words] : cases) {
      const Scratch scratch;
      CHECK_THROWS_AS(run(g7_with_own(own), {.out = scratch / "actors"}), RunError);
      CHECK_THROWS_AS(Simulation(g7_with_own(own), {.out = scratch / "loop"}).run(), RunError);
      for (const char* name : {"actors", "loop"}) {
        const RunFolder folder(scratch / name);
        CHECK(folder.summary.status == Status::failed);
        check_contains(folder.summary.failure, {"agent '3' at time 5", words});
      }
    }
  }

  TEST_CASE("a worker that lacks the code is refused, and one that has it gives the same states") {
    const Scratch scratch;
    const Scenario scenario = g7_with_own({hesitant_rule()});
    std::promise<std::string> address;
    const auto hear_address = [&](const std::string& text) {
      if (text.starts_with("waiting for")) address.set_value(text.substr(text.rfind(' ') + 1));
    };
    Run running(scenario,
                {.out = scratch / "cluster", .workers = 1, .listen = "127.0.0.1:0", .on_notice = hear_address});
    const std::string join = address.get_future().get();
    CHECK_THROWS_WITH_AS(run_worker({.join = join}), doctest::Contains("this worker lacks"), RunError);
    run_worker({.join = join, .own = {hesitant_rule(), damped_law}});
    CHECK(running.stop().status == Status::done);
    Simulation(scenario, {.out = scratch / "loop"}).run();
    CHECK((content_of(scratch / "cluster/states.csv") == content_of(scratch / "loop/states.csv")));
  }
}

}  // namespace
}  // namespace lento::test
