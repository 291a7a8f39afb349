#include "runtime/base/descriptor.hpp"
#include "runtime/engine/saved_scenario.hpp"
#include "runtime/log/files.hpp"
#include "runtime/network/write_network.hpp"
#include "runtime/scenario/map_file.hpp"
#include "runtime/scenario/path_file.hpp"
#include "runtime/scenario/scenario_keys.hpp"
#include "runtime/scenario/schedule.hpp"
#include <lento/runtime/log/output.hpp>

namespace lento {

SavedScenario::SavedScenario(const Plan& plan, std::filesystem::path folder, bool as_planned, Sync sync)
    : plan_(plan), folder_(std::move(folder)), sync_(sync) {
  for (const Phase& phase : plan.scenario.leaders) write_path(phase);
  if (plan.scenario.map) store_map(*plan.scenario.map, folder_);
  for (const Schedule::Entry& entry : plan.scenario.schedule.entries) {
    if (entry.network.names.empty()) continue;
    create_folder(folder_ / files::schedule);
    write_whole_file(folder_ / stored_name(entry), links_csv(entry.network));
    sync_file(folder_ / stored_name(entry), sync_);
  }
  write_whole_file(folder_ / files::scenario, scenario_yaml(plan.scenario, plan.scenario.leaders));
  if (as_planned) phases_ = plan.scenario.leaders;
}

void SavedScenario::write_path(const Phase& phase) const {
  if (phase.path_file.empty()) return;
  create_folder(folder_ / files::paths);
  WholeFile file(folder_ / phase.path_file);
  // A point may be one number for all axes, but a table's rows have one width.
  const auto axes = static_cast<std::size_t>(plan_.dimension);
  const bool has_turn =
      std::any_of(phase.path.begin(), phase.path.end(), [](const Waypoint& point) { return point.turn; });
  file.stream() << path_header(axes, has_turn);
  for (const Waypoint& point : phase.path)
    file.stream() << path_row(
        {point.at, point.input.size() == axes ? point.input : Value(axes, point.input[0]), point.turn}, has_turn);
  file.commit();
}

Phase& SavedScenario::phase_to_change(Step step) {
  ++unwritten_;
  const auto next = std::partition_point(phases_.begin(), phases_.end(),
                                         [&](const Phase& one) { return plan_.step_of(one.at) < step; });
  return next != phases_.end() && plan_.step_of(next->at) == step ? *next : *phases_.emplace(next);
}

void SavedScenario::put(const PlannedPhase& phase) {
  Phase& saved = phase_to_change(phase.at) = plan_.described(phase);
  saved.path_file = stored_path_name(saved.path);
  write_path(saved);
  if (!saved.path_file.empty()) saved.path = {};
}

void SavedScenario::add_input(const PlannedPhase& phase, Step step, const PlannedPhase& next) {
  const Value& input = next.leaders[0].input;
  const bool has_turn = phase.turn.has_value();
  if (inputs_from_ != phase.at) {
    if (inputs_) inputs_->close(sync_);
    const std::string name = fmt::format("{}/from-step-{}.csv", files::paths, phase.at);
    create_folder(folder_ / files::paths);
    inputs_.emplace(folder_ / name).pending() = path_header(input.size(), has_turn);
    phase_to_change(phase.at).path_file = name;
    inputs_from_ = last_input_ = phase.at;
  }
  // A step uses the input at its start, so a slope between two steps is a jump.
  if (last_input_ < step - 1)
    inputs_->pending() += path_row({plan_.time_of(step - 1), phase.leaders[0].input, phase.turn}, has_turn);
  inputs_->pending() += path_row({plan_.time_of(last_input_ = step), input, next.turn}, has_turn);
}

void SavedScenario::write_phases() {
  unwritten_ = 0;
  write_whole_file(folder_ / files::scenario, scenario_yaml(plan_.scenario, phases_));
}

void SavedScenario::flush() {
  if (inputs_) inputs_->flush();
  // A stream of switches must not rewrite the whole file every time.
  if (unwritten_ > phases_.size() / 100) write_phases();
}

void SavedScenario::close(Step end) {
  if (plan_.steps == endless && plan_.scenario.timing != Timing::live) {
    Scenario ended = plan_.scenario;
    ended.duration = plan_.time_of(std::max<Step>(end, 1));
    write_whole_file(folder_ / files::scenario, scenario_yaml(ended, phases_));
  } else if (unwritten_ > 0) {
    write_phases();
  }
  if (inputs_) inputs_->close(sync_);
  sync_file(folder_ / files::scenario, sync_);
  for (const Phase& phase : phases_) {
    if (!phase.path_file.empty()) sync_file(folder_ / phase.path_file, sync_);
  }
}

}  // namespace lento
