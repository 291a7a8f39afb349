#include <fmt/format.h>

#include "runtime/base/folder_claim.hpp"
#include "runtime/base/resources.hpp"
#include "runtime/engine/loop.hpp"
#include "runtime/scenario/checks.hpp"
#include "runtime/scenario/memory.hpp"
#include "runtime/scenario/plan_parts.hpp"
#include <lento/runtime/engine/simulation.hpp>

namespace lento {

struct Simulation::Parts {
  Parts(Plan made, const SimulationOptions& options) : plan(std::move(made)) {
    require_runnable(plan);
    require_memory_for_run(plan.scenario.places.of("network"), size_of(plan));
    MemoryReserve::of_runs().hold();
    if (!options.out.empty()) claim.emplace(options.out, options.force);
    loop.emplace(
        plan, settings_of(plan),
        RecorderOptions{
            .folder = options.out, .observer = options.observer, .sync = options.is_scratch ? Sync::skip : Sync::wait});
  }
  Parts(const Parts&) = delete;
  Parts& operator=(const Parts&) = delete;
  ~Parts() {
    try {
      finish([] { return true; });
    } catch (const std::exception&) {
      // Whoever wants to know how it ended calls finish().
    }
  }

  void end(Status status, const std::string& failure, const std::function<bool()>& hurry) {
    summary = loop->supervisor().recorder().finish(status, failure, hurry);
    claim.reset();
  }

  void or_fail(const std::function<void()>& action) {
    try {
      action();
    } catch (...) {
      const std::string failure = text_of(std::current_exception());
      end(Status::failed, failure, [] { return true; });
      std::throw_with_nested(RunError(failure));
    }
  }

  const Summary& finish(const std::function<bool()>& hurry) {
    if (summary) return *summary;
    or_fail([&] { loop->record(); });
    const bool is_done = loop->supervisor().is_over() || (plan.steps == endless && !(hurry && hurry()));
    end(is_done ? Status::done : Status::interrupted, {}, hurry);
    return summary.value();
  }

  void insert(Order order) {
    order.at = loop->now();
    loop->supervisor().insert(std::move(order), loop->states());
  }

  const Plan plan;
  std::optional<FolderClaim> claim;
  std::optional<Loop> loop;
  std::optional<Summary> summary;
};

Simulation::Simulation(Scenario scenario, const SimulationOptions& options)
    : Simulation(make_plan(std::move(scenario), Ending::when_told), options) {}

Simulation::Simulation(Plan plan, const SimulationOptions& options)
    : parts_(std::make_unique<Parts>(std::move(plan), options)) {}

Simulation::~Simulation() = default;
Simulation::Simulation(Simulation&& other) noexcept = default;
Simulation& Simulation::operator=(Simulation&& other) noexcept = default;

bool Simulation::step(std::int64_t count) {
  if (parts_->summary) return false;
  Loop& loop = *parts_->loop;
  parts_->or_fail([&] {
    for (std::int64_t taken = 0; taken < count && loop.now() < parts_->plan.steps; ++taken) {
      loop.record();
      if (loop.supervisor().is_over()) return;
      loop.step();
    }
  });
  return loop.now() < parts_->plan.steps && !loop.supervisor().is_over();
}

Summary Simulation::run() {
  if (parts_->plan.steps == endless)
    throw InputError({}, "a simulation without a duration never ends", "give it one, or call step and finish");
  step(endless);
  Summary summary = finish();
  if (summary.status == Status::failed) throw RunError(summary.failure);
  return summary;
}

Summary Simulation::finish(const std::function<bool()>& hurry) { return parts_->finish(hurry); }

void Simulation::switch_leaders(const Phase& phase) {
  Phase whole = phase;
  if (whole.destination && whole.input.empty()) {
    const Supervisor& supervisor = parts_->loop->supervisor();
    whole.input = supervisor.timetable().at(parts_->loop->now()).held(supervisor.path_steps()).leaders[0].input;
  }
  parts_->insert(order_for(parts_->plan, plan_phase(parts_->plan, whole)));
}

void Simulation::set_input(const Value& input) {
  const Places nowhere;
  const Order& order = parts_->loop->supervisor().timetable().at(parts_->loop->now());
  Order changed = with_new_input(order, Checks(parts_->plan, nowhere).value("input", input));
  require_unchanged_rest(parts_->plan, changed);
  parts_->insert(std::move(changed));
}

void Simulation::set_states(const Eigen::Ref<const Eigen::MatrixXd>& states) {
  const Eigen::MatrixXd& own = this->states();
  if (states.rows() != own.rows() || states.cols() != own.cols()) {
    throw InputError({}, fmt::format("the states are of {} agents in {} axes", states.cols(), states.rows()),
                     fmt::format("give {} agents in {} axes", own.cols(), own.rows()));
  }
  for (AgentId agent = 0; agent < states.cols(); ++agent) {
    if (!is_usable_state(states.col(agent)))
      throw InputError({}, fmt::format("the state of agent {} is not finite", in_quotes(network().names[agent])),
                       "check the plant");
  }
  if (parts_->summary) return;
  parts_->loop->supervisor().recorder().note_outside_states();
  parts_->loop->set_states(states);
}

const Network& Simulation::network() const { return parts_->plan.network(); }

double Simulation::time() const { return parts_->plan.time_of(parts_->loop->now()); }

const Eigen::MatrixXd& Simulation::states() const { return parts_->loop->states(); }

std::vector<Link> Simulation::kept_links() const {
  std::vector<Link> links;
  for (const Host& host : parts_->loop->hosts()) {
    for (const Source& source : host.agent().sources()) {
      if (source.kept) links.push_back({static_cast<AgentId>(source.id), host.id(), source.weight});
    }
  }
  return links;
}

}  // namespace lento
