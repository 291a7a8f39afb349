#include <fmt/format.h>

#include "agents/motion/limits.hpp"
#include "runtime/network/nearby.hpp"
#include "runtime/scenario/bodies.hpp"
#include "runtime/scenario/pattern.hpp"
#include "runtime/scenario/place_checks.hpp"
#include "runtime/scenario/plan_parts.hpp"
#include "runtime/scenario/surroundings.hpp"

namespace lento {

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
  checks.not_negative(key + ".jitter", pattern.jitter);
  static_cast<void>(checks.value(key + ".turn", {pattern.turn}));
  if (!pattern.at.empty()) pattern.at = checks.value(key + ".at", pattern.at);
  if (pattern.shape == Arrangement::cube && plan.dimension < 3)
    checks.refuse(key + ".shape", "a cube needs 3 axes, but the states have 2",
                  "use a grid, or give every vector 3 numbers");
  return places_of(pattern, plan.dimension, plan.graph().agents(),
                   Random(plan.scenario.seed, Purpose::pattern, {key == "start" ? 0U : 1U}));
}

void require_apart(const Plan& plan, const Checks& checks, const Eigen::MatrixXd& places, const std::string& key,
                   std::string_view verb, double pose_error) {
  if (places.cols() < 2) return;
  const Pair pair = closest_pair(squeezed(plan, places));
  // Places that are meant to be just that far apart may differ from it by rounding.
  if (pair.distance >= (*plan.scenario.spacing + 2 * pose_error) * (1 - 1e-12)) return;
  if (const double farthest = places.cwiseAbs().maxCoeff();
      farthest > most_spacings_from_origin * *plan.scenario.spacing)
    checks.refuse(key, fmt::format("at the coordinate {:.3g}, rounding breaks the spacing", farthest),
                  "move the origin near to the agents");
  const std::vector<std::string>& names = plan.network().names;
  checks.refuse(key,
                fmt::format("agents {} and {} {} {:.6g} apart{}, which is less than the spacing of {}{}",
                            in_quotes(names[pair.one]), in_quotes(names[pair.other]), verb, pair.distance,
                            plan.scenario.vertical_spacing ? " (with heights scaled to vertical_spacing)" : "",
                            *plan.scenario.spacing,
                            pose_error > 0 ? fmt::format(" and twice the pose_error of {}", pose_error) : ""),
                fmt::format("give each its own place, as with {}: {{shape: grid, gap: {}}}, or lower spacing",
                            key == "initial" || key == "start" ? "start" : "formation",
                            2.5 * plan.scenario.vertical_spacing.value_or(*plan.scenario.spacing) + 2 * pose_error));
}

// In a signed network the camps rest on opposite sides, so how near they come depends on the input.
void require_places_apart(const Plan& plan, const Checks& checks, const PlannedPhase& phase, const std::string& key) {
  if (!plan.scenario.spacing) return;
  if (const std::optional<Eigen::MatrixXd> places = agreed_resting_states(plan, phase.held()))
    require_apart(plan, checks, *places, key, "have places", pose_error_of(plan));
}

}  // namespace lento
