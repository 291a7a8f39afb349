#include <fmt/format.h>
#include <fmt/ranges.h>

#include "agents/motion/geometry.hpp"
#include "runtime/base/resources.hpp"
#include "runtime/network/nearby.hpp"
#include "runtime/scenario/links_in_range.hpp"
#include "runtime/scenario/memory.hpp"
#include "runtime/scenario/pattern.hpp"
#include "runtime/scenario/place_checks.hpp"
#include "runtime/scenario/plan_parts.hpp"
#include "runtime/scenario/surroundings.hpp"
#include <lento/runtime/network/components.hpp>

namespace lento {
namespace {

void require_free_starts(const Plan& plan, const Checks& checks, const Walls& walls) {
  const Scenario& scenario = plan.scenario;
  const double clearance = scenario.spacing.value() / 2;
  for (AgentId agent = 0; agent < plan.graph().agents(); ++agent) {
    if (walls.is_clear(point_of(plan.initial.col(agent)), clearance * (1 - 1e-12))) continue;
    const std::string& name = plan.network().names[agent];
    const std::string key = scenario.initial.agents.contains(name) ? "initial." + name
                            : scenario.start                       ? "start"
                            : scenario.ros2.robots.contains(name)  ? "ros2.robots." + name + ".origin"
                                                                   : "initial";
    checks.refuse(key,
                  fmt::format("agent {} starts at [{:.6g}], which is not half the spacing clear of every obstacle, and "
                              "inside the arena{}",
                              in_quotes(name), fmt::join(plan.initial.col(agent), ", "),
                              scenario.map ? "; on a map, walls, unknown cells and all off the image count" : ""),
                  fmt::format("start it {} or more from all of them, or move them", clearance));
  }
}

void plan_spaced_starts(Plan& plan, const Checks& checks, const Mask& named, const Random& random) {
  const Scenario& scenario = plan.scenario;
  const bool is_all_mapped = std::ranges::all_of(scenario.obstacles, &Barrier::mapped);
  const std::shared_ptr<const Walls> walls =
      is_all_mapped ? plan.map : std::make_shared<const Walls>(surroundings_of(plan, Known::either));
  const double spacing = scenario.vertical_spacing.value_or(scenario.spacing.value());
  const auto scatter_from = [&](const Point& corner) {
    return scatter(plan.initial, named, spacing, random, walls.get(), corner);
  };
  // A map need have no free floor at its origin, but it has some where the leaders begin.
  const Point input = point_of(to_vector(plan.phases[0].leaders[0].input));
  if (!scenario.start && scenario.initial.common.empty() && !scatter_from(Point::Zero()) &&
      !scatter_from(input - Point::Constant(spacing)))
    checks.refuse("initial", "there is no room for random starts", "give them, as with start: {shape: grid, gap: 1}");
  require_apart(plan, checks, plan.initial, scenario.start ? "start" : "initial", "start");
  if (walls) require_free_starts(plan, checks, *walls);
}

void plan_route(Plan& plan, const Checks& checks, std::size_t index, const std::string& key) {
  Phase& phase = plan.scenario.leaders[index];
  PlannedPhase& planned = plan.phases[index];
  const PlannedPhase& before = plan.phases[index > 0 ? index - 1 : 0];
  if (phase.input.empty() && index > 0) {
    phase.input = before.held(static_cast<double>(planned.at - before.at)).leaders[0].input;
    for (PlannedLeader& leader : planned.leaders) {
      if (!phase.inputs.contains(plan.network().names[leader.agent])) leader.input = phase.input;
    }
  }
  find_route(plan, checks, phase, key, before);
  plan_path(plan, checks, phase, key, static_cast<double>(planned.at), planned);
}

void plan_formations(Plan& plan, const Checks& checks) {
  const Scenario& scenario = plan.scenario;
  std::string places_key = scenario.formation && scenario.offsets.empty() ? "formation" : "offsets";
  for (std::size_t index = 0; index < plan.phases.size(); ++index) {
    Phase& phase = plan.scenario.leaders[index];
    const std::string key = fmt::format("leaders.{}", index);
    const PlannedPhase at_first;
    if (phase.destination) plan_route(plan, checks, index, key);
    plan_formation(plan, checks, phase, key, index > 0 ? &plan.phases[index - 1] : &at_first, plan.phases[index]);
    if (plan.phases[index].has_own_offsets) places_key = key + (phase.offsets.empty() ? ".formation" : ".offsets");
    require_places_apart(plan, checks, plan.phases[index], places_key);
  }
}

/// Robots that have no other start stand at their origins.
void start_at_origins(Plan& plan, Mask& named) {
  const Scenario& scenario = plan.scenario;
  if (!scenario.body || scenario.start || !scenario.initial.common.empty()) return;
  for (const auto& [name, robot] : scenario.ros2.robots) {
    const std::optional<AgentId> agent = plan.network().find(name);
    if (!agent || named[*agent] || !robot.pose_topic.empty() || (robot.is_localized() && !robot.origin)) continue;
    const Pose origin = robot.origin.value_or(Pose{});
    plan.initial.col(*agent) = Point(origin.x, origin.y, origin.z).head(plan.dimension);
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
  if (scenario.spacing) plan_spaced_starts(plan, checks, named, random);
  plan_formations(plan, checks);
  if (!scenario.range) return;
  require_room_for_links(plan, checks);
  note_strays(plan);
}

}  // namespace lento
