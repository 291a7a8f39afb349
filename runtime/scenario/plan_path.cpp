#include <algorithm>
#include <cmath>
#include <functional>

#include <fmt/format.h>

#include "runtime/scenario/path_file.hpp"
#include "runtime/scenario/plan_parts.hpp"

namespace lento {

void load_path(Phase& phase, std::vector<std::string>& notes, std::optional<double> duration) {
  if (phase.path.empty() && !phase.path_file.empty()) {
    phase.path = read_path_file(phase, notes);
    if (duration && phase.at < *duration && phase.path[0].at > *duration)
      notes.push_back(fmt::format("{} starts at {}, after the run's end", phase.path_file, phase.path[0].at));
  }
  if (phase.input.empty() && !phase.path.empty()) phase.input = phase.path[0].input;
  for (const Value* before = &phase.input; Waypoint & point : phase.path) {
    if (point.turn && point.input.empty()) point.input = *before;  // It turns on the spot.
    before = &point.input;
  }
  phase.path_file = stored_path_name(phase.path);
}

void plan_path(const Plan& plan, const Checks& checks, const Phase& phase, const std::string& key, double start,
               PlannedPhase& planned) {
  if (phase.path.empty()) return;
  for (PlannedLeader& leader : planned.leaders) leader.on_path = true;
  for (const auto& exception : phase.inputs) {
    const AgentId agent = checks.agent(key + ".inputs", exception.first);
    for (PlannedLeader& leader : planned.leaders) leader.on_path = leader.on_path && leader.agent != agent;
  }
  if (std::none_of(planned.leaders.begin(), planned.leaders.end(), std::mem_fn(&PlannedLeader::on_path)))
    checks.refuse(key + ".path", "it moves input, but inputs gives every leader its own", "remove one of the two");
  planned.path.reserve(phase.path.size() + 1);
  planned.path.push_back({0, checks.value(key + ".input", phase.input)});
  for (std::size_t index = 0; index < phase.path.size(); ++index) {
    const Waypoint& point = phase.path[index];
    const std::string point_key = fmt::format("{}.path.{}", key, index);
    const double before = index == 0 ? phase.at : phase.path[index - 1].at;
    if (!(point.at >= before && std::isfinite(point.at))) {
      checks.refuse(point_key + ".at", fmt::format("{} is not a time from {} on", point.at, before),
                    "list the points in order of time, which counts from the start of the run");
    }
    // 0.07 / 0.01 is not quite 7, and a point on a step has to be met exactly.
    const double steps = point.at / plan.step_length() - start;
    const bool is_on_step = std::abs(steps - std::round(steps)) < 1e-6;
    const PlannedWaypoint& last = planned.path.back();
    planned.path.push_back({std::max(is_on_step ? std::round(steps) : steps, 0.0),
                            checks.value(point_key + ".input", point.input),
                            point.turn ? checks.value(point_key + ".turn", {*point.turn})[0] : last.turn});
  }
}

}  // namespace lento
