#pragma once

#include <lento/runtime/scenario/plan.hpp>

namespace lento {

/// Whether any two agents have a link while they are in range.
[[nodiscard]] inline bool links_anyone(const Plan& plan) { return plan.scenario.range && plan.graph().links().empty(); }

/// The weight of that link while it works, or 0 if there is none.
[[nodiscard]] inline double weight_of(const Plan& plan, AgentId source, AgentId target) {
  const Link* link = plan.graph().find(source, target);
  return link != nullptr ? link->weight : links_anyone(plan) && source != target ? 1 : 0;
}

inline constexpr std::string_view strays_note =
    "no leader reaches these agents at the start, so they hold still until one does";

/// Of a plan with a range.
[[nodiscard]] Graph links_at_start(const Plan& plan);

}  // namespace lento
