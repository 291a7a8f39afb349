#pragma once

#include "runtime/scenario/checks.hpp"

namespace lento {

/// All links of the entries, each with its mean weight over time. Throws InputError for times that are out of order,
/// and for a link that changes its sign.
[[nodiscard]] Network union_of(const Schedule& schedule, const Places& places);

/// Sets `switch_times` and `scheduled_weights`, once the step is known.
void plan_schedule(Plan& plan, const Checks& checks);

/// The greatest sum of an agent's weights at any time.
[[nodiscard]] std::vector<double> greatest_degrees(const Plan& plan);

/// Where a run folder keeps an entry's links. The name depends on them.
[[nodiscard]] std::string stored_name(const Schedule::Entry& entry);

}  // namespace lento
