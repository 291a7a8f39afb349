#pragma once

#include "runtime/analysis/sweep_table.hpp"

namespace lento {

/// Every combination of the varied values and the seeds. Each folder's name follows from its values, so a grid can be
/// extended later.
struct SweepGrid : SweepTable {
  /// `seeds` is as in --seeds and each of `varied` as in --vary. Throws InputError.
  SweepGrid(std::string seeds, const std::vector<std::string>& varied);

  bool sets_seeds = false;
};

}  // namespace lento
