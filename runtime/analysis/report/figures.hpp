#pragma once

#include "runtime/analysis/report/digest.hpp"

/// The charts of a run's report.
namespace lento {

[[nodiscard]] Axis time_axis(Dynamics dynamics, double end_time);

/// The run beside its baseline, on the same scales. That has no series if the run has no baseline.
struct ChartPair {
  Chart recorded;
  Chart baseline;
};

[[nodiscard]] ChartPair trajectory_charts(const Digest& digest, int axis);

/// The first two axes against each other.
[[nodiscard]] ChartPair path_charts(const Digest& digest);

/// With its axes and the tolerance, but no curves yet.
[[nodiscard]] Chart empty_error_chart(const Plan& plan, double end_time);
/// Cuts the axis off a little below the tolerance, where only rounding is left to see.
void fit_error_axis(Chart& chart, double tolerance);

[[nodiscard]] Chart error_chart(const Digest& digest);
[[nodiscard]] Chart trailing_chart(const Digest& digest);
[[nodiscard]] Chart closest_chart(const Digest& digest);
[[nodiscard]] Chart links_chart(const Digest& digest);

/// One for each of the first few targets in tempo.csv.
[[nodiscard]] std::vector<Chart> tempo_charts(const Digest& digest);

}  // namespace lento
