#pragma once

#include "runtime/analysis/report/digest.hpp"

/// The answers that a report opens with.
namespace lento {

struct Answer {
  std::string headline;
  std::string detail;
  bool is_failure = false;
};

/// How much sooner the run settled than the baseline, over the phases for which both are known.
[[nodiscard]] Answer settling_answer(const Digest& digest);
[[nodiscard]] Answer links_answer(const Digest& digest);
/// Who was out of the leaders' reach: by faults, or with a range by a split.
[[nodiscard]] Answer outage_answer(const Digest& digest);
/// Of a run whose summary has a closest distance.
[[nodiscard]] Answer spacing_answer(const Digest& digest);

/// Who is jammed or blocked at the end, if anyone.
[[nodiscard]] std::optional<Answer> stuck_answer(const Digest& digest);

}  // namespace lento
