#include <chrono>
#include <unistd.h>

#include "runtime/base/hurry.hpp"
#include "runtime/python/bindings/recording.hpp"
#include "runtime/python/bindings/working.hpp"
#include <lento/runtime/actors/run.hpp>
#include <lento/runtime/analysis/wording.hpp>
#include <lento/runtime/engine/simulation.hpp>
#include <lento/runtime/scenario/plan.hpp>

namespace lento::python {
namespace {

constexpr std::chrono::milliseconds poll_interval(50);

/// Asks Python now and then whether to stop, which also lets its signal handlers and other threads run.
class Poll {
 public:
  using Ask = std::function<bool(double time)>;

  explicit Poll(Ask ask) : ask_(std::move(ask)) {}

  bool wants_stop(double time) {
    const auto now = std::chrono::steady_clock::now();
    if (wants_stop_ || now < next_) return wants_stop_;
    next_ = now + poll_interval;
    wants_stop_ = Working::must_end() || ask_(time);
    return wants_stop_;
  }

 private:
  Ask ask_;
  std::chrono::steady_clock::time_point next_;
  bool wants_stop_ = false;
};

/// Keeps the states that the folder gets, as numbers.
class Collector {
 public:
  explicit Collector(const Plan& plan)
      : plan_(plan), recording_{plan.graph().agents(), static_cast<std::size_t>(plan.dimension)} {}

  [[nodiscard]] Observer observer() {
    return {.on_states = [this](double time, std::span<const double> states) {
      last_time_ = time;
      last_states_.clear();
      if (plan_.records_states_at(plan_.step_of(time))) return recording_.add(time, states);
      last_states_.assign(states.begin(), states.end());
    }};
  }

  [[nodiscard]] Recording finish(const Summary& summary) && {
    if (summary.status == Status::failed) throw RunError(summary.failure);
    if (!last_states_.empty()) recording_.add(last_time_, last_states_);
    recording_.cautions = cautions(summary);
    return std::move(recording_);
  }

 private:
  const Plan& plan_;
  Recording recording_;
  double last_time_ = 0;
  std::vector<double> last_states_;  ///< Empty if they are recorded.
};

Recording run_on_actors(const Plan& plan, const RunOptions& given, const Poll::Ask& ask) {
  Collector collector(plan);
  RunOptions options = given;
  options.observer = collector.observer();
  Poll poll(ask);
  const Hurry hurry([&] { return poll.wants_stop(0); });
  Run run(plan, options);
  while (!run.wait_for(poll_interval) && !poll.wants_stop(run.time())) {
  }
  return std::move(collector).finish(run.stop([&] { return poll.wants_stop(run.time()); }));
}

/// A Simulation, which lets go of the GIL while it steps unless it calls Python.
class Stepper {
 public:
  Stepper(Plan plan, const nb::object& rule, const nb::object& law, const SimulationOptions& options,
          const Poll::Ask& ask)
      : calls_python_(!rule.is_none() || !law.is_none()) {
    Poll poll(ask);
    const Working working;
    const Hurry hurry([&] { return poll.wants_stop(0); });
    simulation_ = std::make_unique<Simulation>(with_code(std::move(plan), rule, law), options);
  }
  Stepper(const Stepper&) = delete;
  Stepper& operator=(const Stepper&) = delete;
  /// A forked child must not complete its parent's folder.
  ~Stepper() {
    if (getpid() != process_) std::ignore = simulation_.release();
  }

  bool step(std::int64_t count, const Poll::Ask& ask) {
    Poll poll(ask);
    const WithoutGil working(!calls_python_);
    const auto wants_stop = [&] { return poll.wants_stop(simulation_->time()); };
    const Hurry hurry(wants_stop);
    bool has_more = simulation_->step(0);
    for (; count > 0 && has_more && !wants_stop(); --count) has_more = simulation_->step();
    return has_more;
  }

  Summary finish(const Poll::Ask& ask) {
    Poll poll(ask);
    const WithoutGil working(!calls_python_);
    return simulation_->finish([&] { return poll.wants_stop(simulation_->time()); });
  }

  [[nodiscard]] Simulation& simulation() { return *simulation_; }

 private:
  static Plan with_code(Plan plan, const nb::object& rule, const nb::object& law) {
    plan.scenario.own = own_code_of(rule, law);
    return plan;
  }

  bool calls_python_;
  pid_t process_ = getpid();
  std::unique_ptr<Simulation> simulation_;
};

Recording run_in_loop(const Plan& plan, const RunOptions& options, const nb::object& rule, const nb::object& law,
                      const Poll::Ask& ask) {
  const Working working;
  Collector collector(plan);
  Stepper stepper(plan, rule, law, {options.out, options.force, collector.observer(), options.is_scratch}, ask);
  stepper.step(endless, ask);
  return std::move(collector).finish(stepper.finish(ask));
}

void bind_stepper(nb::module_& module) {
  nb::class_<Stepper>(module, "Simulation")
      .def(
          "__init__",
          [](Stepper* self, const Plan& plan, const nb::object& rule, const nb::object& law,
             const std::optional<std::filesystem::path>& out, bool force, const Poll::Ask& ask) {
            new (self) Stepper(plan, rule, law, {out.value_or(""), force}, ask);
          },
          "plan"_a, "rule"_a.none(), "law"_a.none(), "out"_a.none(), "force"_a, "poll"_a)
      .def("step", &Stepper::step, "count"_a, "poll"_a)
      .def(
          "finish",
          [](Stepper& self, const Poll::Ask& ask) {
            const Summary summary = self.finish(ask);
            return std::pair(summary_json(summary), cautions(summary));
          },
          "poll"_a)
      .def(
          "switch_leaders",
          [](Stepper& self, const nb::object& keys, const Poll::Ask& ask) {
            Poll poll(ask);
            const Working working;
            const Hurry hurry([&] { return poll.wants_stop(0); });
            self.simulation().switch_leaders(phase_from(keys, {.at = self.simulation().time()}));
          },
          "keys"_a, "poll"_a)
      .def(
          "set_input", [](Stepper& self, const Value& input) { self.simulation().set_input(input); }, "input"_a)
      .def(
          "set_states",
          [](Stepper& self, const Eigen::MatrixXd& states) { self.simulation().set_states(states.transpose()); },
          "states"_a)
      .def("kept_links", [](Stepper& self) { return LinkLists(self.simulation().kept_links()); })
      .def_prop_ro("time", [](Stepper& self) { return self.simulation().time(); })
      .def("states", [](Stepper& self) -> Eigen::MatrixXd { return self.simulation().states().transpose(); });
}

}  // namespace

void bind_runs(nb::module_& module) {
  nb::class_<Recording>(module, "Recording")
      .def_ro("times", &Recording::times)
      .def_ro("cautions", &Recording::cautions)
      .def("take_states", &Recording::take_states);
  nb::class_<RunOptions>(module, "RunOptions")
      .def(
          "__init__",
          [](RunOptions* self, const std::filesystem::path& out, bool force, unsigned threads, unsigned processes,
             const std::filesystem::path& worker, bool is_scratch) {
            new (self) RunOptions{.out = out,
                                  .force = force,
                                  .threads = threads,
                                  .processes = processes,
                                  .worker_program = worker,
                                  .is_scratch = is_scratch};
          },
          "out"_a, "force"_a, "threads"_a, "processes"_a, "worker"_a, "is_scratch"_a);
  module.def("run_on_actors", run_on_actors, "plan"_a, "options"_a, "poll"_a, nb::call_guard<WithoutGil>());
  module.def("run_in_loop", run_in_loop, "plan"_a, "options"_a, "rule"_a.none(), "law"_a.none(), "poll"_a);
  bind_stepper(module);
}

}  // namespace lento::python
