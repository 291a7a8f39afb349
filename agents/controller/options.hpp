#pragma once

#include "agents/stages.hpp"
#include <lento/agents/controller.hpp>

/// Checks a Controller's options, and turns them into the step's own units. All throw std::invalid_argument.
namespace lento::detail {

/// `rule` becomes the text of the error.
void require_option(bool holds, const char* rule);
void require_usable(std::span<const Obstacle> obstacles);

[[nodiscard]] MotionLimits limits_for(const ControllerOptions& options);
/// Null without obstacles or an arena.
[[nodiscard]] std::shared_ptr<const Map> map_for(const ControllerOptions& options);
/// With all the memory that it will ever need.
[[nodiscard]] Stages stages_for(const ControllerOptions& options, const MotionLimits& limits,
                                std::shared_ptr<const Map> map);

}  // namespace lento::detail
