#pragma once

#include "runtime/scenario/checks.hpp"

/// What starts and formations share. Places have one column for each agent, and `key` is what errors call them.
namespace lento {

/// Returns who was named.
Mask set_columns(Eigen::MatrixXd& columns, const Checks& checks, std::string_view key, const ValuesByAgent& values);

[[nodiscard]] Eigen::MatrixXd checked_places(const Plan& plan, const Checks& checks, const std::string& key,
                                             Pattern pattern);

void require_apart(const Plan& plan, const Checks& checks, const Eigen::MatrixXd& places, const std::string& key,
                   std::string_view verb, double pose_error = 0);

/// Those that the phase ends on.
void require_places_apart(const Plan& plan, const Checks& checks, const PlannedPhase& phase, const std::string& key);

}  // namespace lento
