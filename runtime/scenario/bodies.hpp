#pragma once

#include "agents/motion/limits.hpp"
#include "runtime/scenario/checks.hpp"

namespace lento {

/// Where bodies have no `max_speed` but each of their robots has one, the greatest of those becomes it.
void take_speed_of_robots(Scenario& scenario);

/// For a plan with a body: the agent's own if it has one under `ros2.robots`.
[[nodiscard]] const Body& body_of(const Plan& plan, AgentId agent);

/// In radians.
[[nodiscard]] std::optional<double> facing_of(const RobotSettings& robot);

/// With a body and a section `ros2`, they include the limits of its base.
[[nodiscard]] Abilities abilities_of(const Plan& plan, AgentId agent);

/// Refuses bodies that make no sense. It needs the plan's step.
void check_bodies(const Plan& plan, const Checks& checks);

/// Refuses the setting `key` in a plan without one.
void require_body(const Plan& plan, const Checks& checks, const std::string& key);

/// The greatest of any body. 0 without a body.
[[nodiscard]] double pose_error_of(const Plan& plan);

}  // namespace lento
