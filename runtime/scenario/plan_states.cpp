#include <fmt/format.h>

#include "runtime/base/resources.hpp"
#include "runtime/network/nearby.hpp"
#include "runtime/scenario/bodies.hpp"
#include "runtime/scenario/links_in_range.hpp"
#include "runtime/scenario/memory.hpp"
#include "runtime/scenario/pattern.hpp"
#include "runtime/scenario/plan_parts.hpp"
#include <lento/runtime/network/components.hpp>

namespace lento {
namespace {

/// Returns who was named.
Mask set_columns(Eigen::MatrixXd& columns, const Checks& checks, std::string_view key, const ValuesByAgent& values) {
  Mask named(static_cast<std::size_t>(columns.cols()));
  for (const auto& [name, value] : values) {
    const std::string path = fmt::format("{}.{}", key, name);
    const AgentId agent = checks.agent(path, name);
    columns.col(agent) = to_vector(checks.value(path, value));
    named[agent] = true;
  }
  return named;
}

Eigen::MatrixXd checked_places(const Plan& plan, const Checks& checks, const std::string& key, Pattern pattern) {
  checks.positive(key + ".gap", pattern.gap);
  if (pattern.jitter != 0) checks.positive(key + ".jitter", pattern.jitter);
  static_cast<void>(checks.value(key + ".turn", {pattern.turn}));
  if (!pattern.at.empty()) pattern.at = checks.value(key + ".at", pattern.at);
  if (pattern.shape == Arrangement::cube && plan.dimension < 3)
    checks.refuse(key + ".shape", "a cube needs 3 axes, but the states have 2",
                  "use a grid, or give every vector 3 numbers");
  return places_of(pattern, plan.dimension, plan.graph().agents(),
                   Random(plan.scenario.seed, Purpose::pattern, {key == "start" ? 0U : 1U}));
}

void require_apart(const Plan& plan, const Checks& checks, const Eigen::MatrixXd& places, const std::string& key,
                   std::string_view verb, double pose_error = 0) {
  if (places.cols() < 2) return;
  const Pair pair = closest_pair(places);
  // Places that are meant to be just that far apart may differ from it by rounding.
  if (pair.distance >= (*plan.scenario.spacing + 2 * pose_error) * (1 - 1e-12)) return;
  const std::vector<std::string>& names = plan.network().names;
  checks.refuse(
      key,
      fmt::format("agents {} and {} {} {:.6g} apart, which is less than the spacing of {}{}",
                  in_quotes(names[pair.one]), in_quotes(names[pair.other]), verb, pair.distance, *plan.scenario.spacing,
                  pose_error > 0 ? fmt::format(" and twice the pose_error of {}", pose_error) : ""),
      fmt::format("give each its own place, as with {}: {{shape: grid, gap: {}}}, or lower spacing",
                  key == "initial" || key == "start" ? "start" : "formation",
                  2.5 * *plan.scenario.spacing + 2 * pose_error));
}

/// In a signed network the camps rest on opposite sides, so how near they come depends on the input.
void require_places_apart(const Plan& plan, const Checks& checks) {
  const std::string key = plan.scenario.formation && plan.scenario.offsets.empty() ? "formation" : "offsets";
  for (const PlannedPhase& phase : plan.phases) {
    const PlannedPhase last = phase.held();
    if (const std::optional<Eigen::MatrixXd> places = agreed_resting_states(plan, last))
      require_apart(plan, checks, *places, key, "have places", pose_error_of(plan));
  }
}

/// Robots that have no other start stand at their origins.
void start_at_origins(Plan& plan, Mask& named) {
  const Scenario& scenario = plan.scenario;
  if (!scenario.body || scenario.start || !scenario.initial.common.empty()) return;
  for (const auto& [name, robot] : scenario.ros2.robots) {
    const std::optional<AgentId> agent = plan.network().find(name);
    const Point origin(robot.origin.x, robot.origin.y, robot.origin.z);
    if (!agent || named[*agent] || !robot.pose_topic.empty()) continue;
    plan.initial.col(*agent) = origin.head(plan.dimension);
    named[*agent] = true;
  }
}

/// By a sample, since to list them all may be what does not fit.
void require_room_for_links(const Plan& plan, const Checks& checks) {
  constexpr AgentId samples = 64;
  const AgentId agents = plan.graph().agents();
  if (agents <= samples) return;
  std::uint64_t in_range = 0;
  for (AgentId sample = 0; sample < samples; ++sample) {
    const auto agent = static_cast<AgentId>(std::uint64_t{sample} * agents / samples);
    for (AgentId other = 0; other < agents; ++other)
      in_range += distance_between(plan.initial, agent, other) <= *plan.scenario.range ? 1U : 0U;
  }
  const RunSize size{agents, in_range * agents / samples, plan.dimension};
  if (size.bytes() <= usable_bytes()) return;
  checks.refuse("network.range",
                fmt::format("each agent starts in range of about {} others, which needs about {:.2f} GB of memory, but "
                            "{:.2f} GB can be used",
                            in_range / samples, size.bytes() / 1e9, usable_bytes() / 1e9),
                "spread them out, as with start: {shape: grid, gap: 1}, or lower the range");
}

void note_strays(Plan& plan) {
  const Graph graph = links_at_start(plan);
  const std::vector<AgentId> strays = ids_where(reachable(graph, Outgoing(graph), plan.phases[0].agents()), false);
  if (strays.empty()) return;
  plan.scenario.notes.push_back(fmt::format("{}: {}", strays_note, list_some(plan.network().names_of(strays))));
}

}  // namespace

Graph links_at_start(const Plan& plan) {
  const Nearby nearby(plan.initial, plan.scenario.range.value());
  std::vector<Link> links;
  for (AgentId target = 0; target < plan.graph().agents(); ++target) {
    for (const AgentId source : nearby.of(target)) links.push_back({source, target, weight_of(plan, source, target)});
  }
  return {plan.graph().agents(), std::move(links)};
}

void plan_states(Plan& plan, const Checks& checks) {
  const Scenario& scenario = plan.scenario;
  plan.initial = plan.offsets = Eigen::MatrixXd::Zero(plan.dimension, plan.graph().agents());
  Random random(scenario.seed, Purpose::initial_state);
  if (scenario.start && !scenario.initial.common.empty())
    checks.refuse("initial", "one value for all contradicts start", "remove it, or remove start");
  if (scenario.start) {
    plan.initial = checked_places(plan, checks, "start", *scenario.start);
  } else if (scenario.initial.common.empty()) {
    for (double& axis : plan.initial.reshaped()) axis = random.uniform();
  } else {
    plan.initial.colwise() = to_vector(checks.value("initial", scenario.initial.common));
  }
  if (scenario.formation) plan.offsets = checked_places(plan, checks, "formation", *scenario.formation);
  Mask named = set_columns(plan.initial, checks, "initial", scenario.initial.agents);
  start_at_origins(plan, named);
  set_columns(plan.offsets, checks, "offsets", scenario.offsets);
  if (scenario.spacing) {
    if (!scenario.start && scenario.initial.common.empty()) scatter(plan.initial, named, *scenario.spacing, random);
    require_apart(plan, checks, plan.initial, scenario.start ? "start" : "initial", "start");
    require_places_apart(plan, checks);
  }
  if (!scenario.range) return;
  require_room_for_links(plan, checks);
  note_strays(plan);
}

}  // namespace lento
