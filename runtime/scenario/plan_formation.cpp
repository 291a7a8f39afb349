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

/// Whether the leg that ends at `index` is short, and the first or last of ten that together get nowhere.
bool is_jitter(std::span<const PlannedWaypoint> path, std::size_t index, double short_leg) {
  constexpr std::size_t legs = 10;
  constexpr double straight_part = 1.0 / 3;  // Ten legs of noise end about one of them from their start.
  const auto distance = [&](std::size_t from, std::size_t to) {
    return std::hypot(path[to].input[0] - path[from].input[0], path[to].input[1] - path[from].input[1]);
  };
  const auto gets_nowhere = [&](std::size_t first) {
    double length = 0;
    for (std::size_t leg = first; leg < first + legs; ++leg) length += distance(leg, leg + 1);
    return length < static_cast<double>(legs) * short_leg && distance(first, first + legs) < straight_part * length;
  };
  return (index >= legs && gets_nowhere(index - legs)) || (index - 1 + legs < path.size() && gets_nowhere(index - 1));
}

/// Each corner's turn is spread over `corner_steps`, half before it and half after. Returns the first leg's heading.
double add_swings(const PlannedPhase& phase, double corner_steps, double max_step, std::vector<Swing>& swings) {
  constexpr double creeping_part = 0.01;  // A slower leg has no heading but that of its noise.
  constexpr double full_turn = 360;
  double heading = phase.turn.value_or(0);
  std::optional<double> first_heading;
  double arrived_at = 0;
  for (std::size_t index = 1; index < phase.path.size(); ++index) {
    const PlannedWaypoint& from = phase.path[index - 1];
    const PlannedWaypoint& to = phase.path[index];
    const Eigen::Vector2d way(to.input[0] - from.input[0], to.input[1] - from.input[1]);
    if (way.norm() <= creeping_part * max_step * (to.steps - from.steps) || is_jitter(phase.path, index, max_step))
      continue;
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
  constexpr double spare_part = 0.4;  // Of the top speed, for the outermost body in a quarter turn.
  const double max_step = plan.scenario.max_speed.value() * plan.step_length();
  const double reach = plan.offsets_of(phase).topRows(2).colwise().norm().maxCoeff();
  const double corner_steps = std::max(std::numbers::pi / 2 * reach / (spare_part * max_step), 1.0);
  std::vector<Swing> swings;
  for (const PlannedWaypoint& point : phase.path) swings.push_back({point.steps, 0, &point.input});
  double turn = add_swings(phase, corner_steps, max_step, swings);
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

void plan_wait(const Plan& plan, const Checks& checks, double wait, const std::string& key) {
  require_body(plan, checks, key);
  checks.positive(key, wait);
  // A body rests anywhere within its pose error, or on robots the tolerance, and the path has to go on then.
  const double resting = std::max(2 * pose_error_of(plan), plan.scenario.ros2.given ? plan.tolerance : 0);
  if (wait < 2 * resting)
    checks.refuse(key, fmt::format("{} would have the path wait for bodies that rest at their places", wait),
                  fmt::format("give {} or more", 2 * resting));
  if (plan.scenario.range && plan.graph().links().empty()) return;
  for (const Link& link : plan.graph().links()) {
    if (plan.graph().find(link.target, link.source) != nullptr) continue;
    const std::vector<std::string>& names = plan.network().names;
    checks.refuse(key,
                  fmt::format("word of those behind has to flow back, but {} does not listen to {}",
                              in_quotes(names[link.source]), in_quotes(names[link.target])),
                  "make the links go both ways, as --two-way does");
  }
}

}  // namespace

void plan_formation(const Plan& plan, const Checks& checks, const Phase& phase, const std::string& key,
                    const PlannedPhase* before, PlannedPhase& planned) {
  plan_offsets(plan, checks, phase, key, before, planned);
  if (phase.wait) plan_wait(plan, checks, *phase.wait, key + ".wait");
  planned.wait = phase.wait;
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
