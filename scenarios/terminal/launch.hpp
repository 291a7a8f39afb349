#pragma once

#include "terminal.hpp"
#include <lento/runtime/actors/run.hpp>

namespace lento {

/// Runs a scenario for a person at a terminal: notes, progress, the closing table and, unless interrupted or not
/// wanted, the report. Throws InputError, or RunError after printing what there is.
Summary launch(Scenario scenario, const RunOptions& options, bool with_report);

}  // namespace lento
