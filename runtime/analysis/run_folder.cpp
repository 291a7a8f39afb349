#include <algorithm>
#include <limits>
#include <unordered_set>
#include <utility>

#include "runtime/analysis/run_folder.hpp"
#include "runtime/base/limits.hpp"
#include "runtime/engine/timetable.hpp"
#include "runtime/log/files.hpp"
#include "runtime/scenario/links_in_range.hpp"
#include "runtime/scenario/plan_parts.hpp"
#include <lento/runtime/network/components.hpp>
#include <lento/runtime/scenario/read_scenario.hpp>

namespace lento {
namespace {

Graph links_that_existed(const std::filesystem::path& folder, const Plan& plan) {
  std::vector<Link> links;
  std::unordered_set<std::uint64_t> seen;
  const auto add = [&](AgentId source, AgentId target) {
    if (seen.insert(std::uint64_t{source} << 32U | target).second)
      links.push_back({source, target, weight_of(plan, source, target)});
  };
  for_each_logged_link(folder, plan.network(), add);
  for (const PlannedEvent& event : plan.events) {
    if (concerns_link(event.kind)) add(event.source, event.agent);
  }
  return {plan.graph().agents(), std::move(links)};
}

}  // namespace

std::string name_of_run(const std::filesystem::path& folder) {
  return std::filesystem::weakly_canonical(std::filesystem::absolute(folder)).filename().string();
}

RunFolder::RunFolder(std::filesystem::path folder) : path(std::move(folder)) {
  std::error_code error;
  for (const char* name : {files::scenario, files::states}) {
    if (std::filesystem::exists(path / name, error)) continue;
    throw InputError({path.string()}, std::string("this is no run folder, since it has no ") + name,
                     "name a folder that lento run wrote");
  }
  if (const std::filesystem::path file = path / files::summary; std::filesystem::exists(file, error)) {
    summary = parse_summary(decode_text(file.string(), read_bytes(file, limits::network_file_bytes)).content,
                            {file.string()});
  }
  plan = make_plan(read_scenario(path / files::scenario), Ending::as_stored);
  // Release 1.0.0 could store a scenario of single numbers beside states of several axes.
  if (const int axes = recorded_axes(path); plan.dimension == 1 && axes > 1) {
    give_axes(plan.scenario.leaders[0], axes);
    plan = make_plan(std::move(plan.scenario), Ending::as_stored);
  }
  summary.has_rounds_in_seconds = plan.unit_of_time() != plan.rules.dynamics;
  if (plan.scenario.range) plan.scenario.network.graph = links_that_existed(path, plan);
  const std::optional<double> last = last_recorded_time(path);
  if (!last) throw InputError({(path / files::states).string()}, "no state was recorded", "run the scenario again");
  end_time = *last;
  while (plan.phases.size() > 1 && plan.phases.back().at >= plan.step_of(end_time)) plan.phases.pop_back();
  read_offsets();
  waits_ = read_waits(path);
}

// Who took which place is known only from the run.
void RunFolder::read_offsets() {
  if (std::error_code error; !std::filesystem::exists(path / files::offsets, error)) return;
  StatesReader reader(path, plan.network(), plan.dimension, files::offsets);
  for (Frame deal; reader.next(deal);) deals_.push_back(deal);
  for (std::size_t index = 0; index < plan.phases.size(); ++index) {
    const double start = plan.time_of(plan.phases[index].at);
    const auto after = std::ranges::partition_point(
        deals_, [&](const Frame& deal) { return deal.time <= start || deal.time < end_of_phase(index); });
    plan.phases[index].offsets = after == deals_.begin() ? std::vector<double>() : (after - 1)->states;
  }
}

double RunFolder::waited_steps(const PlannedPhase& phase, double time) const {
  const auto wait = std::ranges::upper_bound(waits_, time, {}, &Wait::time);
  const bool has_waited = wait != waits_.begin() && plan.step_of((wait - 1)->time) >= phase.at;
  return has_waited ? (wait - 1)->waited / plan.step_length() : 0;
}

const Frame* RunFolder::deal_at(double time) const {
  const auto later = std::ranges::upper_bound(deals_, time, {}, &Frame::time);
  return later == deals_.begin() ? nullptr : &*(later - 1);
}

PlannedPhase RunFolder::held_at(const PlannedPhase& phase, double time) const {
  PlannedPhase held = plan.held(phase, static_cast<double>(plan.step_of(time) - phase.at) - waited_steps(phase, time));
  if (const Frame* deal = deal_at(time)) held.offsets = deal->states;
  return held;
}

std::size_t RunFolder::phase_at(double time) const {
  return static_cast<std::size_t>(lento::phase_at(plan.phases, plan.step_of(time)) - plan.phases.begin());
}

bool RunFolder::is_cut_short() const {
  if (summary.status != Status::interrupted) return summary.status != Status::done;
  return plan.steps != endless && plan.step_of(end_time) < plan.steps;
}

Replay::Replay(const RunFolder& run)
    : run_(&run),
      links_(run.path / files::links, run.plan.network()),
      events_(run.path),
      next_link_(links_.next()),
      condition_(run.plan.graph()),
      exists_(run.plan.graph().links().size(), !run.plan.scenario.range),
      cut_(exists_.size()),
      links_kept_(run.plan.scenario.range ? 0 : exists_.size()) {
  condition_.intact = condition_.kept = exists_;
  read_next_fault();
}

void Replay::read_next_fault() {
  const auto is_fault = [](EventKind kind) {
    return kind == EventKind::crash || kind == EventKind::restart || kind == EventKind::cut || kind == EventKind::mend;
  };
  do {
    next_fault_ = events_.next();
  } while (next_fault_ && !is_fault(next_fault_->kind));
}

double Replay::next_time() const {
  double time = std::numeric_limits<double>::infinity();
  if (next_link_) time = next_link_->time;
  if (next_fault_) time = std::min(time, next_fault_->time);
  if (phase_ + 1 < run_->plan.phases.size())
    time = std::min(time, run_->plan.time_of(run_->plan.phases[phase_ + 1].at));
  return time;
}

void Replay::apply(const Event& fault) {
  const Network& network = run_->plan.network();
  if (fault.kind == EventKind::crash || fault.kind == EventKind::restart) {
    condition_.running[logged_agent(network, fault.agent, events_.place())] = fault.kind == EventKind::restart;
  } else {
    const LinkId link = logged_link(network, fault.source, fault.target, events_.place());
    cut_[link] = fault.kind == EventKind::cut;
    condition_.intact[link] = exists_[link] && !cut_[link];
  }
  hops_.clear();
}

void Replay::advance_to(double time) {
  for (; next_fault_ && next_fault_->time <= time; read_next_fault()) apply(*next_fault_);
  if (const std::size_t phase = run_->phase_at(time); phase > phase_) {
    phase_ = phase;
    hops_.clear();
  }
  for (; next_link_ && next_link_->time <= time; next_link_ = links_.next()) apply(*next_link_);
}

void Replay::apply(const LinkRecord& change) {
  exists_[change.link] = change.exists;
  condition_.intact[change.link] = change.exists && !cut_[change.link];
  const bool kept = change.value != 0;
  if (condition_.kept[change.link] == kept) return;
  condition_.kept[change.link] = kept;
  links_kept_ = kept ? links_kept_ + 1 : links_kept_ - 1;
  // Everyone stays reached unless a link on a shortest way goes.
  const Link& link = run_->plan.graph().links()[change.link];
  if (!hops_.empty() && (cut_off_ > 0 || (!kept && hops_[link.target] == hops_[link.source] + 1))) hops_.clear();
}

std::size_t Replay::count_cut_off() {
  if (!hops_.empty()) return cut_off_;
  const Graph& graph = run_->plan.graph();
  if (!outgoing_) outgoing_.emplace(graph);
  hops_ = hops_from(graph, *outgoing_, condition_.running_leaders(phase()), condition_.working(graph, condition_.kept));
  cut_off_ = 0;
  for (AgentId agent = 0; agent < graph.agents(); ++agent)
    cut_off_ += condition_.running[agent] && hops_[agent] == unreached ? 1U : 0U;
  return cut_off_;
}

}  // namespace lento
