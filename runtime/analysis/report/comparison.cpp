#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "agents/rules/rule.hpp"
#include "runtime/analysis/report/differences.hpp"
#include "runtime/analysis/report/figures.hpp"
#include "runtime/analysis/report/page.hpp"
#include "runtime/analysis/report/verdict.hpp"
#include "runtime/log/files.hpp"
#include <lento/runtime/analysis/report/report.hpp>

namespace lento {
namespace {

constexpr std::size_t most_listed = 4;

std::string by_phase(const std::vector<std::string>& cells) {
  return std::ranges::count(cells, "-") == std::ssize(cells) ? "-" : list_some(cells, most_listed);
}

/// The keys in which the runs differ take the place of the setup, unless they are too many.
std::vector<std::string> comparison_row(const Digest& digest, const std::string& name) {
  const Summary& summary = digest.run.summary;
  const Dynamics unit = digest.run.plan.unit_of_time();
  std::vector<std::string> settled;
  std::vector<std::string> gains;
  std::vector<std::string> lags;
  for (std::size_t index = 0; index < summary.phases.size(); ++index) {
    const PhaseSummary& phase = summary.phases[index];
    const std::optional<TimeOverAllLinks> full = time_over_all_links(digest, index);
    const bool has_gain =
        full && full->time > 0 && phase.settling_time > 0 && rule_of(digest.run.plan.rules.selection).drops_links;
    settled.push_back(phase.settling_time ? time_text(*phase.settling_time, unit)
                      : phase.can_settle  ? "not settled"
                                          : "-");
    gains.push_back(has_gain ? gain_text(*phase.settling_time, full->time) : "-");
    lags.push_back(phase.lag_selected ? time_text(to_digits(*phase.lag_selected, 3), digest.run.plan.rules.dynamics)
                                      : "-");
  }
  const bool is_whole = !digest.run.is_cut_short();
  const PhaseSummary& last = summary.phases.back();
  return {name,
          setup_text(digest.run.plan),
          verdict_of(digest).headline,
          is_whole ? by_phase(settled) : "not finished",
          is_whole ? by_phase(gains) : "-",
          by_phase(lags),
          links_answer(digest).headline,
          last.crashed_agents.empty() ? "nobody" : agents_text(last.crashed_agents, most_listed),
          outage_answer(digest).headline,
          summary.closest_distance ? rounded(*summary.closest_distance) : "-"};
}

}  // namespace

std::filesystem::path write_comparison(std::span<const std::filesystem::path> folders,
                                       std::filesystem::path page_path) {
  if (folders.empty()) throw InputError({}, "there are no runs to compare", "name their folders");
  TextTable table{{"run", "differs in", "outcome", "settled in", "against no selection", "lag", "links kept", "crashed",
                   "cut off", "closest distance"}};
  std::vector<std::string> failures;
  std::string setup;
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
    table.push_back(comparison_row(digest, name));
    if (const Answer verdict = verdict_of(digest); verdict.is_failure)
      failures.push_back(fmt::format("In {}, {}", name, verdict.detail));

    if (index == 0) {
      setup = setup_text(plan);
      errors = empty_error_chart(plan, digest.run.end_time);
      errors.markers = links.markers = digest.history.markers;
    }
    if (time_axis(plan.unit_of_time(), 0).label != errors.x.label)
      errors.x.label = "rounds or seconds, as each run counts";
    errors.x.range->high = errors.series[0].points[1].x = std::max(errors.x.range->high, digest.run.end_time);
    links.y.range->high = std::max(links.y.range->high, static_cast<double>(digest.run.summary.links));
    tolerance = std::min(tolerance, plan.tolerance);
    const auto curve = [&](const Points& points) {
      return Series{points, svg::palette.at(index % svg::palette.size()), index % 2 == 0 ? Mark::line : Mark::dashed,
                    svg::shortened(name, 40) + (digest.run.is_cut_short() ? " (not finished)" : ""), 2};
    };
    errors.series.push_back(curve(digest.recorded.errors));
    links.series.push_back(curve(digest.history.links_kept));
  }
  links.x = errors.x;
  fit_error_axis(errors, tolerance);

  Page page(page_path.empty() ? folders[0] / files::comparison : std::move(page_path),
            fmt::format("{} runs compared", folders.size()),
            "The first has " + setup + ". Switches, faults and the tolerance are marked as in it.");
  page.verdict(failures.empty() ? Answer{"All of them worked", "in each, every agent settled if the input let it."}
                                : Answer{fmt::format("{} of {} had trouble", failures.size(), folders.size()),
                                         fmt::format("{}", fmt::join(failures, " ")), true});
  for (std::size_t row = 1; const std::vector<std::string>& differences : differences_of(folders)) {
    std::string& cell = table[row++][1];
    if (differences.size() > 2 * most_listed) {
      cell = fmt::format("{} keys; it has {}", differences.size(), cell);
    } else {
      cell = differences.empty() ? "nothing" : list_some(differences, differences.size());
    }
  }
  for (const std::string& warning : warnings) page.warning(warning);
  page.table(table);
  page.figure("comparison-error", errors);
  page.figure("comparison-links", links);
  return page.write();
}

}  // namespace lento
