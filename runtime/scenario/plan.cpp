#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "runtime/scenario/plan_parts.hpp"

namespace lento {

std::vector<AgentId> PlannedPhase::agents() const {
  std::vector<AgentId> ids(leaders.size());
  std::transform(leaders.begin(), leaders.end(), ids.begin(), [](const PlannedLeader& leader) { return leader.agent; });
  return ids;
}

const PlannedLeader* PlannedPhase::find(AgentId agent) const {
  const auto found = std::partition_point(leaders.begin(), leaders.end(),
                                          [&](const PlannedLeader& leader) { return leader.agent < agent; });
  return found != leaders.end() && found->agent == agent ? &*found : nullptr;
}

Vector PlannedPhase::input_of(const PlannedLeader& leader, double steps) const {
  if (!leader.on_path || path.empty()) return to_vector(leader.input);
  const auto next = std::partition_point(path.begin(), path.end(),
                                         [&](const PlannedWaypoint& point) { return point.steps <= steps; });
  if (next == path.begin()) return to_vector(next->input);
  const PlannedWaypoint& last = *(next - 1);
  if (next == path.end() || steps == last.steps || next->input == last.input) return to_vector(last.input);
  const double part = (steps - last.steps) / (next->steps - last.steps);
  return to_vector(last.input) + part * (to_vector(next->input) - to_vector(last.input));
}

PlannedPhase PlannedPhase::held(double steps) const {
  PlannedPhase still{at, gain, {}, reselect};
  for (const PlannedLeader& leader : leaders) {
    const Vector input = input_of(leader, steps);
    still.leaders.push_back({leader.agent, {input.begin(), input.end()}});
  }
  return still;
}

double Plan::time_of(Step step) const {
  const double time = static_cast<double>(step) * step_length();
  if (!counts_seconds()) return time;
  return parse_number(fmt::format("{:.15g}", time)).value_or(time);  // 0.07, not 0.07000000000000001.
}

Step Plan::step_of(double time) const {
  const double exact = std::clamp(time / step_length(), 0.0, static_cast<double>(endless));
  return static_cast<Step>(std::ceil(exact - std::min(1e-9 + 1e-14 * exact, 0.01)));
}

bool Plan::records_states_at(Step step) const {
  const std::uint64_t interval = scenario.record.states.value_or(1);
  return step == 0 || (interval > 0 && static_cast<std::uint64_t>(step) % interval == 0);
}

Phase Plan::described(const PlannedPhase& phase) const {
  Phase named{time_of(phase.at), network().names_of(phase.agents()), phase.leaders.front().input, phase.gain, {},
              phase.reselect};
  for (const PlannedWaypoint& point : phase.path)
    named.path.push_back({named.at + point.steps * step_length(), point.input});
  if (!phase.path.empty()) named.input = phase.path[0].input;
  for (const PlannedLeader& leader : phase.leaders) {
    if (phase.path.empty() ? leader.input != named.input : !leader.on_path)
      named.inputs[network().names[leader.agent]] = leader.input;
  }
  return named;
}

Plant Plan::plant_of(const PlannedPhase& phase) const {
  Plant plant{std::vector<double>(graph().agents()), std::nullopt};
  if (rules.dynamics == Dynamics::discrete) plant.self_weight = rules.self_weight;
  for (const PlannedLeader& leader : phase.leaders) plant.gains[leader.agent] = phase.gain;
  return plant;
}

std::optional<Eigen::MatrixXd> agreed_resting_states(const Plan& plan, const PlannedPhase& phase) {
  if (!plan.balance.balanced()) return std::nullopt;
  const auto sign = [&](AgentId agent) { return plan.balance.opposed[agent] ? -1.0 : 1.0; };
  const auto aim = [&](const PlannedLeader& leader) -> Vector { return sign(leader.agent) * to_vector(leader.input); };
  const Vector common = aim(phase.leaders.front());
  if (!std::all_of(phase.leaders.begin(), phase.leaders.end(),
                   [&](const PlannedLeader& leader) { return aim(leader) == common; }))
    return std::nullopt;
  Eigen::MatrixXd resting = plan.offsets;
  for (AgentId agent = 0; agent < plan.graph().agents(); ++agent) resting.col(agent) += sign(agent) * common;
  return resting;
}

Vector to_vector(const Value& value) {
  return Eigen::Map<const Eigen::VectorXd>(value.data(), static_cast<Eigen::Index>(value.size()));
}

}  // namespace lento
