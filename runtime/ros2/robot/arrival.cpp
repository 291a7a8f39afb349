#include "runtime/ros2/fleet/status.hpp"
#include "runtime/ros2/robot/arrival.hpp"
#include "runtime/scenario/bodies.hpp"
#include "runtime/scenario/plan_parts.hpp"

namespace lento::ros2 {
namespace {

double radius_of(const Plan& plan, AgentId agent) {
  constexpr double least_meters = 0.01;  // A fleet without a tolerance only ever nears its places.
  if (plan.scenario.body) return std::max({plan.tolerance, body_of(plan, agent).pose_error, least_meters});
  // Without a body a robot follows its sources' positions, so errors add up along the links.
  return std::max(plan.tolerance, least_meters) * std::max(plan.graph().agents() - 1.0, 1.0);
}

}  // namespace

Arrival::Arrival(const FleetPlan& fleet, AgentId agent)
    : fleet_(fleet), agent_(agent), radius_(radius_of(fleet.plan, agent)) {}

void Arrival::note(const Order& order, Nanoseconds fleet_time, const Vector& position) {
  destination_ = destination_of(order);
  const bool is_path_over = static_cast<double>(fleet_time - order.at) >=
                            order.path_steps() * static_cast<double>(fleet_.period_nanoseconds());
  const auto places =
      is_path_over && !fleet_.follows_a_pose() ? agreed_resting_states(fleet_.plan, order.held()) : std::nullopt;
  is_there_ = places && (places->col(agent_) - position).norm() <= radius_;
}

bool Arrival::has_arrived(const Twist& twist) {
  constexpr double creeping = 0.01;  // m/s
  const bool is_still = wheel_speed(std::hypot(twist.forward, twist.left, twist.up), twist.turn) < creeping;
  return has_arrived_ = is_there_ && (has_arrived_ || is_still);
}

}  // namespace lento::ros2
