#pragma once

#include <lento/runtime/scenario/plan.hpp>

namespace lento {

/// The links that Selection::eigenvector keeps in a phase. Empty under other rules, or if the eigenvector does not
/// converge, in which case the agents keep every link.
[[nodiscard]] Mask central_selection(const Plan& plan, const PlannedPhase& phase);

}  // namespace lento
