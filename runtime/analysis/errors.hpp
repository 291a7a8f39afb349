#pragma once

#include <functional>

#include "runtime/analysis/run_folder.hpp"

namespace lento {

/// Calls `visit(time, errors)` for each recorded time, with a column for each agent: its state less where the input of
/// that moment would take it. That is NaN for one that is down, and where it cannot be told.
void visit_errors(const RunFolder& run, const std::function<void(double, const Eigen::MatrixXd&)>& visit);

}  // namespace lento
