#pragma once

#include "runtime/analysis/report/digest.hpp"

/// The answers that a report opens with.
namespace lento {

struct Answer {
  std::string headline;
  std::string detail;
  bool is_failure = false;
};

/// How long a phase would have taken over all links.
struct TimeOverAllLinks {
  double time = 0;
  bool is_estimate = false;  ///< From the slowest eigenvalue alone, where stepping the model would take too long.

  [[nodiscard]] std::string text(Dynamics unit) const;
};

[[nodiscard]] std::optional<TimeOverAllLinks> time_over_all_links(const Digest& digest, std::size_t phase);
/// "7.1× sooner"
[[nodiscard]] std::string gain_text(double own_time, double time_over_all_links);

/// How much sooner the run settled than the baseline, over the phases for which both are known.
[[nodiscard]] Answer settling_answer(const Digest& digest);
[[nodiscard]] Answer links_answer(const Digest& digest);
/// Who was out of the leaders' reach: by faults, or with a range by a split.
[[nodiscard]] Answer outage_answer(const Digest& digest);
/// Of a run whose summary has a closest distance.
[[nodiscard]] Answer spacing_answer(const Digest& digest);
/// Of a run whose summary has its traffic: what `send` has saved.
[[nodiscard]] Answer traffic_answer(const Digest& digest);

}  // namespace lento
