#pragma once

#include <array>
#include <optional>
#include <ostream>

#include "runtime/analysis/run_folder.hpp"

/// Converts a run for other tools, in fixed memory. docs/analysis.md describes each form.
namespace lento {

enum class ExportFormat : std::uint8_t { mcap, wide_csv, graphml, dot };

template <>
struct Choices<ExportFormat> {
  static constexpr std::array names{"mcap", "wide-csv", "graphml", "dot"};
};

void export_mcap(const RunFolder& run, std::ostream& out);
void export_wide_csv(const RunFolder& run, std::ostream& out);

struct SelectedNetwork {
  Graph graph;
  PlannedPhase phase;
  Mask running;
};

/// The links that are kept and work for the step from `time` on, or at the end.
[[nodiscard]] SelectedNetwork selected_at(const RunFolder& run, std::optional<double> time);
void export_graphml(const RunFolder& run, std::optional<double> time, std::ostream& out);
void export_dot(const RunFolder& run, std::optional<double> time, std::ostream& out);

}  // namespace lento
