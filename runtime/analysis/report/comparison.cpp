#include <algorithm>

#include <fmt/format.h>

#include "runtime/analysis/report/figures.hpp"
#include "runtime/analysis/report/page.hpp"
#include <lento/runtime/analysis/report/report.hpp>

namespace lento {

std::filesystem::path write_comparison(std::span<const std::filesystem::path> folders,
                                       std::filesystem::path page_path) {
  if (folders.empty()) throw InputError({}, "there are no runs to compare", "name their folders");
  TextTable table{{"run", "setup", "settled in", "against no selection", "lag", "links kept", "cut off"}};
  std::vector<std::string> warnings;
  Chart errors;
  Chart links{.title = "Links kept", .y = {"links", false, Range{0, 1}}};
  double tolerance = 1;
  for (const std::filesystem::path& folder : folders) {
    const Digest digest(folder);
    const Plan& plan = digest.run.plan;
    const std::size_t index = links.series.size();
    const bool is_namesake = std::count_if(folders.begin(), folders.end(), [&](const auto& other) {
                               return name_of_run(other) == name_of_run(folder);
                             }) > 1;
    const std::string name = is_namesake ? folder.string() : name_of_run(folder);
    for (const std::string& warning : digest.run.summary.warnings)
      warnings.push_back(fmt::format("in {}, {}", name, warning));
    std::vector<std::string> lags;
    for (const PhaseSummary& phase : digest.run.summary.phases)
      lags.push_back(phase.lag_selected ? rounded(*phase.lag_selected) : "-");
    std::vector<std::string> settled;
    for (const PhaseSummary& phase : digest.run.summary.phases)
      settled.push_back(phase.settling_time ? time_text(*phase.settling_time, plan.unit_of_time()) : "not settled");
    table.push_back({name, setup_text(plan), list_some(settled, 4), settling_answer(digest).headline,
                     list_some(lags, 4), links_answer(digest).headline, outage_answer(digest).headline});

    if (index == 0) {
      errors = empty_error_chart(plan, digest.run.end_time);
      errors.markers = links.markers = digest.history.markers;
    }
    if (time_axis(plan.unit_of_time(), 0).label != errors.x.label)
      errors.x.label = "rounds or seconds, as each run counts";
    errors.x.range->high = errors.series[0].points[1].x = std::max(errors.x.range->high, digest.run.end_time);
    links.y.range->high = std::max(links.y.range->high, static_cast<double>(digest.run.summary.links));
    tolerance = std::min(tolerance, plan.scenario.tolerance);
    const auto curve = [&](const Points& points) {
      return Series{points, svg::palette.at(index % svg::palette.size()), index % 2 == 0 ? Mark::line : Mark::dashed,
                    svg::shortened(name, 40), 2};
    };
    errors.series.push_back(curve(digest.recorded.errors));
    links.series.push_back(curve(digest.history.links_kept));
  }
  links.x = errors.x;
  fit_error_axis(errors, tolerance);

  Page page(page_path.empty() ? folders[0] / "comparison.html" : std::move(page_path),
            fmt::format("{} runs compared", folders.size()),
            "Switches, faults and the tolerance are marked as in the first run.");
  for (const std::string& warning : warnings) page.warning(warning);
  page.table(table);
  page.figure("comparison-error", errors);
  page.figure("comparison-links", links);
  return page.write();
}

}  // namespace lento
