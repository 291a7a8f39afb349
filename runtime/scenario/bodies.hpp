#pragma once

#include "agents/motion/limits.hpp"
#include "runtime/scenario/checks.hpp"

namespace lento {

/// Of a plan with a body: its own if it has one under `ros2.robots`.
[[nodiscard]] const Body& body_of(const Plan& plan, AgentId agent);

/// With a body and a section `ros2`, that of its base too.
[[nodiscard]] Abilities abilities_of(const Plan& plan, AgentId agent);

/// Refuses bodies that make no sense. It needs the plan's step.
void check_bodies(const Plan& plan, const Checks& checks);

/// Refuses the setting `key` in a plan without one.
void require_body(const Plan& plan, const Checks& checks, const std::string& key);

/// The greatest. 0 without a body.
[[nodiscard]] double pose_error_of(const Plan& plan);

}  // namespace lento
