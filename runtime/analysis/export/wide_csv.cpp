#include <fmt/format.h>
#include <fmt/ranges.h>

#include "runtime/analysis/export/export.hpp"

namespace lento {

void export_wide_csv(const RunFolder& run, std::ostream& out) {
  out << "time";
  for (const std::string& name : run.plan.network().names) {
    for (int axis = 0; axis < run.plan.dimension; ++axis) out << ',' << csv_cell(fmt::format("{}.x{}", name, axis));
  }
  out << '\n';
  StatesReader states = run.states();
  for (Frame frame; out && states.next(frame);) out << fmt::format("{},{}\n", frame.time, fmt::join(frame.states, ","));
}

}  // namespace lento
