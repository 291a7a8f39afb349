#pragma once

#include "runtime/analysis/sweep_table.hpp"

namespace lento {

/// Every combination of the varied values and the seeds.
struct SweepGrid {
  /// `seeds` is as in --seeds and each of `varied` as in --vary. Throws InputError.
  SweepGrid(std::string seeds, const std::vector<std::string>& varied);

  std::vector<std::string> keys;
  std::vector<SweepCase> cases;  ///< Each folder's name follows from its values, so a grid can be extended later.
  bool sets_seeds = false;
};

}  // namespace lento
