#include <algorithm>

#include <fmt/format.h>

#include "agents/motion/geometry.hpp"
#include "runtime/scenario/bodies.hpp"
#include "runtime/scenario/place_checks.hpp"
#include "runtime/scenario/plan_parts.hpp"

namespace lento {
namespace {

/// A point of the path, or a moment at which the rate of the turn changes.
struct Swing {
  double steps = 0;
  double rate_change = 0;
  const Value* input = nullptr;
};

/// Each corner's turn is spread over `corner_steps`, half before it and half after. Returns the first leg's heading.
double add_swings(const PlannedPhase& phase, double corner_steps, double slowest_step, std::vector<Swing>& swings) {
  constexpr double full_turn = 360;
  double heading = phase.turn.value_or(0);
  std::optional<double> first_heading;
  double arrived_at = 0;
  for (std::size_t index = 1; index < phase.path.size(); ++index) {
    const PlannedWaypoint& from = phase.path[index - 1];
    const PlannedWaypoint& to = phase.path[index];
    const Eigen::Vector2d way(to.input[0] - from.input[0], to.input[1] - from.input[1]);
    if (way.norm() <= slowest_step * (to.steps - from.steps)) continue;
    const double change = std::remainder(std::atan2(way.y(), way.x()) / radians_per_degree - heading, full_turn);
    heading += change;
    if (first_heading && change != 0) {
      const double corner = (arrived_at + from.steps) / 2;
      swings.push_back({corner - corner_steps / 2, change / corner_steps});
      swings.push_back({corner + corner_steps / 2, -change / corner_steps});
    }
    first_heading = first_heading.value_or(heading);
    arrived_at = to.steps;
  }
  return first_heading.value_or(heading);
}

void face_travel(const Plan& plan, PlannedPhase& phase) {
  constexpr double spare_part = 0.4;      // Of the top speed, for the outermost body in a quarter turn.
  constexpr double creeping_part = 0.01;  // A slower leg has no heading but that of its noise.
  const double max_step = plan.scenario.max_speed.value() * plan.step_length();
  const double reach = plan.offsets_of(phase).topRows(2).colwise().norm().maxCoeff();
  const double corner_steps = std::max(std::numbers::pi / 2 * reach / (spare_part * max_step), 1.0);
  std::vector<Swing> swings;
  for (const PlannedWaypoint& point : phase.path) swings.push_back({point.steps, 0, &point.input});
  double turn = add_swings(phase, corner_steps, creeping_part * max_step, swings);
  std::stable_sort(swings.begin(), swings.end(),
                   [](const Swing& one, const Swing& other) { return one.steps < other.steps; });

  std::vector<PlannedWaypoint> path;
  double rate = 0;
  double steps = swings[0].steps;
  for (const Swing& swing : swings) {
    turn += rate * (swing.steps - steps);
    rate += swing.rate_change;
    steps = swing.steps;
    const Vector input = phase.input_of({.input = {}, .on_path = true}, steps);
    if (steps >= 0)
      path.push_back({steps, swing.input != nullptr ? *swing.input : Value(input.begin(), input.end()), turn});
  }
  phase.path = std::move(path);
  phase.turn = phase.path[0].turn;
}

void plan_offsets(const Plan& plan, const Checks& checks, const Phase& phase, const std::string& key,
                  const PlannedPhase* before, PlannedPhase& planned) {
  if (before != nullptr) planned.offsets = before->offsets;
  planned.has_own_offsets = phase.formation || !phase.offsets.empty();
  if (!planned.has_own_offsets) return;
  require_body(plan, checks, key + (phase.formation ? ".formation" : ".offsets"));
  Eigen::MatrixXd offsets = plan.offsets_of(planned);
  if (phase.formation) offsets = checked_places(plan, checks, key + ".formation", *phase.formation);
  const std::vector<AgentId> unnamed = ids_where(set_columns(offsets, checks, key + ".offsets", phase.offsets), false);
  if (before == nullptr && !phase.formation && !unnamed.empty())
    checks.refuse(key + ".offsets", "there is none for " + list_some(plan.network().names_of(unnamed)),
                  "while it runs, name every agent, or add a formation");
  planned.offsets.assign(offsets.data(), offsets.data() + offsets.size());
}

}  // namespace

void plan_formation(const Plan& plan, const Checks& checks, const Phase& phase, const std::string& key,
                    const PlannedPhase* before, PlannedPhase& planned) {
  plan_offsets(plan, checks, phase, key, before, planned);
  if (before != nullptr && before->turn) planned.turn = before->turn_at(static_cast<double>(planned.at - before->at));
  const bool turns_on_path = !planned.path.empty() && planned.path.back().turn;
  if (!phase.turn && !phase.faces_travel && !turns_on_path) return;
  require_body(plan, checks, key + (turns_on_path ? ".path" : ".turn"));
  if (phase.turn) planned.turn = checks.value(key + ".turn", {*phase.turn})[0];
  if (before != nullptr) planned.turn = planned.turn.value_or(0);
  if (!phase.faces_travel) return;
  if (planned.path.empty() || turns_on_path)
    checks.refuse(key + ".turn", "heading needs a path, with no turns of its own",
                  "give it one, or give the turn in degrees");
  face_travel(plan, planned);
}

}  // namespace lento
