#pragma once

#include "runtime/analysis/report/answers.hpp"

namespace lento {

/// The one sentence that a page opens with: whether the run worked, and if not, who, when and why.
[[nodiscard]] Answer verdict_of(const Digest& digest);

}  // namespace lento
