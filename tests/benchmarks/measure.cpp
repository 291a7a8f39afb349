// One measurement for each call, printed as JSON. The script `run` compares them.
#include <chrono>
#include <fstream>
#include <iostream>

#include "runtime/analysis/baseline.hpp"
#include "tests/benchmarks/bare_actors.hpp"
#include "tests/benchmarks/on_a_map.hpp"
#include <lento/agents/controller.hpp>
#include <lento/runtime/actors/run.hpp>
#include <lento/runtime/engine/simulation.hpp>
#include <lento/runtime/network/generators.hpp>
#include <lento/runtime/network/read_network.hpp>
#include <lento/runtime/scenario/read_scenario.hpp>

namespace lento::bench {
namespace {

class Stopwatch {
 public:
  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

/// getrusage would count the peak of the process that started this one.
std::size_t peak_bytes() {
  std::ifstream status("/proc/self/status");
  std::string word;
  while (status >> word && word != "VmHWM:") {
  }
  status >> word;
  return std::stoul(word) * 1024;
}

void print_result(double seconds, double work) {
  std::cout << R"({"seconds": )" << seconds << R"(, "work": )" << work << R"(, "peak_bytes": )" << peak_bytes()
            << "}\n";
}

double link_updates(const Plan& plan) {
  return static_cast<double>(plan.graph().links().size()) * static_cast<double>(plan.steps);
}

/// From before the actors are spawned until the last state is in the log.
void measure_lento(Plan plan, const RunOptions& options) {
  const double work = link_updates(plan);
  const Stopwatch watch;
  Run run(std::move(plan), options);
  while (!run.wait_for(std::chrono::seconds(1))) {
  }
  const double seconds = watch.seconds();
  if (const Summary summary = run.stop([] { return true; }); summary.status != Status::done)
    throw RunError(summary.failure);
  print_result(seconds, work);
}

void measure_simulation(Plan plan, const std::filesystem::path& out) {
  const double work = link_updates(plan);
  const Stopwatch watch;
  Simulation simulation(std::move(plan), {.out = out, .force = true});
  simulation.step(endless);
  print_result(watch.seconds(), work);
}

void measure_bare(const Plan& plan, unsigned threads) {
  const Stopwatch watch;
  run_bare_actors(plan.graph(), static_cast<int>(plan.steps), threads);
  print_result(watch.seconds(), link_updates(plan));
}

void measure_eigen(const Plan& plan) {
  const Baseline model(plan, plan.phases[0]);
  Eigen::MatrixXd states = plan.initial;
  const Stopwatch watch;
  for (Step step = 0; step < plan.steps; ++step) model.advance(states);
  print_result(watch.seconds(), link_updates(plan));
}

void measure_reading(const std::string& path) {
  const Stopwatch watch;
  const LoadedNetwork loaded = read_network(path);
  print_result(watch.seconds(), static_cast<double>(loaded.network.graph.links().size()));
}

/// Five robots in the plane that all hear one another: decoding four messages, one step, and encoding.
void measure_controller() {
  constexpr SenderId robots = 5;
  constexpr int steps = 400'000;
  std::vector<Controller> fleet;
  for (SenderId id = 0; id < robots; ++id) {
    ControllerOptions options{.id = id, .state = Vector::Constant(2, static_cast<double>(id))};
    for (SenderId source = 0; source < robots; ++source) {
      if (source != id) options.sources.push_back({source});
    }
    fleet.emplace_back(options);
  }
  fleet[0].assign({0, 1, Vector::Constant(2, 1)});
  const Stopwatch watch;
  for (int step = 0; step < steps; ++step) {
    for (Controller& robot : fleet) {
      const Command& command = robot.step(step * std::chrono::milliseconds(20));
      for (Controller& listener : fleet) {
        if (&listener != &robot) listener.receive(command.packet.bytes());
      }
    }
  }
  print_result(watch.seconds(), robots * steps);
}

void measure(const std::vector<std::string>& words) {
  const std::string& what = words.at(1);
  if (what == "controller") return measure_controller();
  if (what == "read") return measure_reading(words.at(2));
  const Stopwatch watch;
  Plan plan = make_plan(read_scenario(words.at(2)));
  if (what == "plan") return print_result(watch.seconds(), 1);
  if (what == "steps" || what == "scans") return print_result(slowest_step_seconds(plan, what == "scans"), 1);
  if (what == "eigen") return measure_eigen(plan);
  if (what == "simulation") return measure_simulation(std::move(plan), words.at(3));
  const auto threads = static_cast<unsigned>(std::stoul(words.at(3)));
  if (what == "bare") return measure_bare(plan, threads);
  measure_lento(std::move(plan), {.out = words.at(5),
                                  .force = true,
                                  .threads = threads,
                                  .processes = static_cast<unsigned>(std::stoul(words.at(4))),
                                  .worker_program = std::filesystem::path(words[0]).replace_filename("lento")});
}

}  // namespace
}  // namespace lento::bench

int main(int count, char** words) {
  try {
    lento::bench::measure({words, words + count});
    return 0;
  } catch (const std::exception& error) {
    std::cerr << error.what()
              << "\nusage: lento-measure controller | read FILE | eigen SCENARIO | simulation SCENARIO OUT | bare "
                 "SCENARIO THREADS | lento "
                 "SCENARIO THREADS PROCESSES OUT\n";
    return 1;
  }
}
