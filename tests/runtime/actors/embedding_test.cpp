#include <algorithm>
#include <atomic>
#include <csignal>
#include <future>

#include <spdlog/spdlog.h>

#include "runtime/actors/messages.hpp"
#include "runtime/analysis/run_folder.hpp"
#include "runtime/engine/lateness.hpp"
#include "tests/support/helpers.hpp"
#include <lento/runtime/actors/worker.hpp>

namespace lento::test {
namespace {

Scenario endless_live() {
  Scenario scenario = g7_with({"timing=live", "period=0.002"});
  scenario.duration.reset();
  return scenario;
}

/// A live run whose states can be waited for.
class Live {
 public:
  explicit Live(const std::filesystem::path& out)
      : run(endless_live(), {.out = out, .observer = {.on_states = [this](double, std::span<const double> states) {
                                           low_ = *std::min_element(states.begin(), states.end());
                                           high_ = *std::max_element(states.begin(), states.end());
                                         }}}) {}

  bool settles_at(double input) {
    for (int tries = 0; tries < 6000 && !run.wait_for(std::chrono::milliseconds(10)); ++tries) {
      if (std::abs(low_ - input) < 1e-6 && std::abs(high_ - input) < 1e-6) return true;
    }
    return false;
  }

 private:
  std::atomic<double> low_ = -9;
  std::atomic<double> high_ = 9;

 public:
  Run run;
};

TEST_SUITE("actors") {
  TEST_CASE("two live runs coexist, take new leaders and inputs, and leave the host's settings alone") {
    const Scratch scratch;
    spdlog::set_level(spdlog::level::off);
    Live first(scratch / "first");
    Live second("");
    REQUIRE(first.settles_at(0.1));
    first.run.switch_leaders({.agents = {"6"}, .input = {0.9}});
    second.run.set_input({-3});
    CHECK(first.settles_at(0.9));
    CHECK(second.settles_at(-3));
    first.run.set_input({2});
    CHECK(first.settles_at(2));
    CHECK_THROWS_AS(first.run.switch_leaders({.agents = {"ghost"}, .input = {0}}), InputError);
    CHECK_THROWS_AS(first.run.set_input({1, 2}), InputError);

    CHECK(spdlog::get_level() == spdlog::level::off);
    CHECK(spdlog::get("lento") == nullptr);

    const Summary summary = first.run.stop();
    REQUIRE(summary.phases.size() == 3);
    CHECK(summary.phases[2].leaders == std::vector<std::string>{"6"});
    CHECK(summary.live.value().steps == 7 * static_cast<std::uint64_t>(summary.end_time));
    CHECK(RunFolder(scratch / "first").plan.phases.size() == 3);
    first.run.set_input({0});  // Harmless once it has stopped.
  }

  TEST_CASE("no run changes a signal's handler, even one that partitions, or that outlives the thread that began it") {
    const auto handlers = [] {
      std::vector<std::uintptr_t> all;
      for (int signal = 1; signal < SIGRTMIN - 2; ++signal) {
        struct sigaction action {};
        sigaction(signal, nullptr, &action);
        all.insert(all.end(),
                   {reinterpret_cast<std::uintptr_t>(action.sa_handler), static_cast<std::uintptr_t>(action.sa_flags)});
      }
      return all;
    };
    const auto before = handlers();
    const auto running = std::async(std::launch::async, [] {
                           auto started = std::make_unique<Run>(
                               g7_with({"network={generate: {agents: 40}}", "timing=live", "period=0.01"}),
                               RunOptions{.processes = 2, .worker_program = LENTO_PROGRAM});
                           while (started->time() == 0 && !started->wait_for(std::chrono::milliseconds(5))) {
                           }
                           return started;
                         }).get();
    REQUIRE(running->wait_for(std::chrono::seconds(60)));
    CHECK(running->stop().phases.at(0).crashed == 0);
    CHECK(handlers() == before);
  }

  TEST_CASE("a live run that keeps losing ground is given up, and one that catches up after a pause is not") {
    constexpr std::int64_t second = 1'000'000'000;
    LagWatch overloaded;
    LagWatch paused;
    LagWatch paused_often;
    int given_up = 0;
    for (std::int64_t time = 0; time < 40; ++time) {
      given_up += overloaded.is_hopeless(time * second, time * second / 2) ? 1 : 0;
      CHECK_FALSE(paused.is_hopeless((time + 100) * second, std::min(5 * time, time + 100) * second));
      const std::int64_t resumed = time * (time + 10) * second;  // Each pause is longer than the one before.
      CHECK_FALSE(paused_often.is_hopeless(resumed, (time - 1) * (time + 9) * second));
      CHECK_FALSE(paused_often.is_hopeless(resumed + second, resumed + second));
    }
    CHECK(given_up > 0);
  }

  TEST_CASE("switches and new inputs during rounds are recorded so that the folder replays them") {
    const auto steer = [](Run& run, double time) {
      if (time == 1 || time == 20 || time == 40 || time == 90 || time == 170 || time == 180) run.set_input({time});
      if (time == 50 || time == 90) run.switch_leaders({.agents = {"4"}, .input = {5}});
    };
    for (const char* selection : {"selection=probe", "selection=tempo", "selection=eigenvector", "selection=lag"}) {
      CAPTURE(selection);
      const Scratch scratch;
      std::promise<Run*> started;
      std::shared_future<Run*> running = started.get_future();
      const Observer observer{.on_states = [&](double time, std::span<const double>) { steer(*running.get(), time); }};
      const std::string phases = "leaders=[{agents: 1, input: 0}, {at: 140, agents: 1, input: 1, reselect: false}]";
      Run live(g7_with({"duration=300", "epsilon=1e-2", selection, phases}),
               {.out = scratch / "first", .observer = observer});
      started.set_value(&live);
      REQUIRE(live.wait_for(std::chrono::seconds(60)));
      CHECK(live.stop().status == Status::done);
      run(read_scenario(scratch / "first/scenario.yaml"), {.out = scratch / "second"});
      CHECK(content_of(scratch / "first/states.csv") == content_of(scratch / "second/states.csv"));
      CHECK(content_of(scratch / "first/links.csv") == content_of(scratch / "second/links.csv"));
      check_contains(content_of(scratch / "first/states.csv"), {"\n300,4,1"});
    }
  }

  TEST_CASE("in a hurry a small network gets all its figures, and many phases of a larger one get only the first") {
    const auto hurried = [](const Scenario& scenario) {
      Run running(scenario);
      REQUIRE(running.wait_for(std::chrono::seconds(120)));
      return running.stop([] { return true; });
    };
    CHECK(hurried(g7_with()).phases[0].lag_selected);
    Scenario many = g7_with({"network={generate: {kind: grid, agents: 900}}"});
    for (int at = 1; at < 100; ++at)
      many.leaders.push_back({.at = 1.0 * at, .agents = {std::to_string(at + 1)}, .input = {1}});
    const Summary summary = hurried(many);
    CHECK(summary.phases.front().eigenvalue_full);
    CHECK_FALSE(summary.phases.back().eigenvalue_full);
    CHECK(summary.phases.back().final_error);
    check_contains(summary.phases.back().notes.back(), {"left out, to end sooner"});
  }

  TEST_CASE("a live run plays its faults and ends at its duration") {
    const Watched watched(g7_with({"timing=live", "period=0.002", "duration=400", "timeout=50",
                                   "faults={loss: 0.2, events: [{at: 2, crash: 5}]}"}));
    CHECK(watched.states.size() == 401);
    CHECK(watched.states[2](0, 4) == watched.states[400](0, 4));
    CHECK_FALSE(watched.events_of(EventKind::silent).empty());
  }

  TEST_CASE("a worker of another protocol version is turned away, and the run goes on") {
    std::promise<std::string> address;
    std::atomic<bool> told = false;
    Run running(g7_with(), {.workers = 1, .listen = "127.0.0.1:0", .on_notice = [&](const std::string& text) {
                              if (text.starts_with("waiting")) address.set_value(text.substr(text.rfind(' ') + 1));
                              told = told || text.find("'old' was turned away") != std::string::npos;
                            }});
    const std::string join = address.get_future().get();
    std::string refusal;
    try {
      run_worker_speaking(99, {.join = join, .name = "old"});
    } catch (const RunError& error) {
      refusal = error.what();
    }
    check_contains(refusal, {"protocol version 99"});
    CHECK(told);
    run_worker({.join = join});
    CHECK(running.stop().status == Status::done);
  }

  TEST_CASE("any address but loopback requires TLS files that load") {
    check_contains(refusal_of([] { run(g7_with(), {.workers = 1, .listen = "0.0.0.0:4242"}); }), {"mutual TLS"});
    check_contains(refusal_of([] {
                     run(g7_with(), {.workers = 1, .listen = "4242", .credentials = {"a.pem", "", ""}});
                   }),
                   {"--tls-key"});
    check_contains(refusal_of([] {
                     run(g7_with(), {.workers = 1, .listen = "4242", .credentials = {"absent.pem", "b", "c"}});
                   }),
                   {"absent.pem"});
  }
}

}  // namespace
}  // namespace lento::test
