#include "runtime/engine/central_selection.hpp"
#include <lento/runtime/network/spectrum/fsn.hpp>

namespace lento {

Mask central_selection(const Plan& plan, const PlannedPhase& phase) {
  if (plan.rules.selection != Selection::eigenvector) return {};
  const Plant plant = plan.plant_of(phase);
  const std::optional<SlowestMode> mode = SlowestMode::find(plan.graph(), plant);
  if (!mode) return {};
  return plan.rules.tree ? fsn_tree(plan.graph(), plant, *mode) : fsn_links(plan.graph(), plant, *mode);
}

}  // namespace lento
