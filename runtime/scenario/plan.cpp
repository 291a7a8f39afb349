#include <algorithm>
#include <bit>
#include <cmath>

#include <fmt/format.h>

#include "agents/motion/geometry.hpp"
#include "runtime/scenario/plan_parts.hpp"
#include "runtime/scenario/plants.hpp"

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

std::span<const PlannedWaypoint> PlannedPhase::leg_at(double steps) const {
  const auto next = std::partition_point(path.begin(), path.end(),
                                         [&](const PlannedWaypoint& point) { return point.steps <= steps; });
  return next == path.begin() || next == path.end() ? std::span<const PlannedWaypoint>() : std::span(next - 1, 2);
}

Vector PlannedPhase::input_of(const PlannedLeader& leader, double steps) const {
  if (!leader.on_path || path.empty()) return to_vector(leader.input);
  const std::span<const PlannedWaypoint> leg = leg_at(steps);
  if (leg.empty()) return to_vector(steps < path.front().steps ? path.front().input : path.back().input);
  if (steps == leg[0].steps || leg[1].input == leg[0].input) return to_vector(leg[0].input);
  const double part = (steps - leg[0].steps) / (leg[1].steps - leg[0].steps);
  return to_vector(leg[0].input) + part * (to_vector(leg[1].input) - to_vector(leg[0].input));
}

double PlannedPhase::turn_at(double steps) const {
  const auto turn_of = [&](const PlannedWaypoint& point) { return point.turn.value_or(turn.value_or(0)); };
  if (path.empty()) return turn.value_or(0);
  const std::span<const PlannedWaypoint> leg = leg_at(steps);
  if (leg.empty()) return turn_of(steps < path.front().steps ? path.front() : path.back());
  return std::lerp(turn_of(leg[0]), turn_of(leg[1]), (steps - leg[0].steps) / (leg[1].steps - leg[0].steps));
}

PlannedPhase PlannedPhase::held(double steps) const {
  PlannedPhase still{at, gain, {}, reselect, {}, {}, offsets, has_own_offsets, wait};
  if (turn || (!path.empty() && path.back().turn)) still.turn = turn_at(steps);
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
  // A run that ends when it has settled may be short or long, so it records ever less often.
  constexpr std::uint64_t dense_rows = 500'000;
  const std::uint64_t thinning =
      std::bit_floor(1 + static_cast<std::uint64_t>(step) / (dense_rows / graph().agents() + 1));
  const std::uint64_t interval = scenario.record.states.value_or(scenario.until_settled ? thinning : 1);
  return step == 0 || (interval > 0 && static_cast<std::uint64_t>(step) % interval == 0);
}

PlannedPhase Plan::held(const PlannedPhase& phase, double steps) const {
  PlannedPhase still = phase.held(steps);
  for (std::size_t index = 0; stepped_plant && index < still.leaders.size(); ++index) {
    const Vector input = moved_input(*stepped_plant, phase, phase.leaders[index], steps);
    still.leaders[index].input.assign(input.begin(), input.end());
  }
  return still;
}

std::size_t SwitchTimes::entry_at(Step step) const {
  return static_cast<std::size_t>(std::ranges::upper_bound(starts, repeat > 0 ? step % repeat : step) - starts.begin() -
                                  1);
}

Phase Plan::described(const PlannedPhase& phase) const {
  Phase named{time_of(phase.at), network().names_of(phase.agents()), phase.leaders.front().input, phase.gain, {},
              phase.reselect};
  for (const PlannedWaypoint& point : phase.path)
    named.path.push_back({named.at + point.steps * step_length(), point.input, point.turn});
  if (!phase.path.empty()) named.input = phase.path[0].input;
  for (const PlannedLeader& leader : phase.leaders) {
    if (phase.path.empty() ? leader.input != named.input : !leader.on_path)
      named.inputs[network().names[leader.agent]] = leader.input;
  }
  named.turn = phase.turn;
  named.wait = phase.wait;
  for (AgentId agent = 0; phase.has_own_offsets && agent < graph().agents(); ++agent) {
    const Vector offset = offsets_of(phase).col(agent);
    named.offsets[network().names[agent]] = {offset.begin(), offset.end()};
  }
  return named;
}

Eigen::Map<const Eigen::MatrixXd> Plan::offsets_of(const PlannedPhase& phase) const {
  return {phase.offsets.empty() ? offsets.data() : phase.offsets.data(), offsets.rows(), offsets.cols()};
}

Eigen::MatrixXd Plan::turned_offsets(const PlannedPhase& phase, double steps) const {
  Eigen::MatrixXd all = offsets_of(phase);
  const double turn = phase.turn_at(steps) * radians_per_degree;
  for (Eigen::Index agent = 0; turn != 0 && agent < all.cols(); ++agent)
    all.col(agent) = turned(point_of(all.col(agent)), turn).head(dimension);
  return all;
}

Plant Plan::plant_of(const PlannedPhase& phase) const {
  Plant plant{std::vector<double>(graph().agents()), std::nullopt};
  if (rules.dynamics == Dynamics::discrete) plant.self_weight = rules.self_weight;
  for (const PlannedLeader& leader : phase.leaders) plant.gains[leader.agent] = phase.gain;
  return plant;
}

bool leaders_agree(const Plan& plan, const PlannedPhase& phase) {
  if (!plan.balance.balanced()) return false;
  const auto agree_at = [&](const PlannedWaypoint* point) {
    const auto aim = [&](const PlannedLeader& leader) -> Vector {
      const Vector input = to_vector(point != nullptr && leader.on_path ? point->input : leader.input);
      return plan.balance.opposed[leader.agent] ? Vector(-input) : input;
    };
    const Vector common = aim(phase.leaders.front());
    return std::ranges::all_of(phase.leaders, [&](const PlannedLeader& leader) { return aim(leader) == common; });
  };
  if (phase.path.empty()) return agree_at(nullptr);
  return std::ranges::all_of(phase.path, [&](const PlannedWaypoint& point) { return agree_at(&point); });
}

std::optional<Eigen::MatrixXd> agreed_resting_states(const Plan& plan, const PlannedPhase& phase) {
  if (!leaders_agree(plan, phase)) return std::nullopt;
  const auto sign = [&](AgentId agent) { return plan.balance.opposed[agent] ? -1.0 : 1.0; };
  const Vector common = sign(phase.leaders.front().agent) * to_vector(phase.leaders.front().input);
  Eigen::MatrixXd resting = plan.turned_offsets(phase);
  for (AgentId agent = 0; agent < plan.graph().agents(); ++agent) resting.col(agent) += sign(agent) * common;
  return resting;
}

Vector to_vector(const Value& value) {
  return Eigen::Map<const Eigen::VectorXd>(value.data(), static_cast<Eigen::Index>(value.size()));
}

}  // namespace lento
