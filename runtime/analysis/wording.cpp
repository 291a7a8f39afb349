#include <algorithm>
#include <cmath>
#include <functional>

#include <fmt/format.h>

#include "runtime/analysis/troubles.hpp"
#include <lento/runtime/analysis/wording.hpp>

namespace lento {
namespace {

/// A host program may switch leaders many times a second.
constexpr std::size_t most_phases_shown = 40;

std::span<const PhaseSummary> shown_phases(const Summary& summary) {
  return std::span(summary.phases).first(std::min(summary.phases.size(), most_phases_shown));
}

/// Folders from before 1.2 do not tell the unit.
std::string stored_time_text(const Summary& summary, double time) {
  return summary.unit_of_time ? time_text(time, *summary.unit_of_time) : fmt::format("time {}", time);
}

/// What holds in every phase stands once, and all else after the start of its phase.
std::vector<std::string> said_of_phases(const Summary& summary,
                                        const std::function<std::vector<std::string>(const PhaseSummary&)>& say) {
  std::vector<std::vector<std::string>> by_phase;
  for (const PhaseSummary& phase : shown_phases(summary)) by_phase.push_back(say(phase));
  std::vector<std::string> said;
  for (std::size_t index = 0; index < by_phase.size(); ++index) {
    for (const std::string& text : by_phase[index]) {
      const auto has_it = [&](const std::vector<std::string>& texts) { return std::ranges::count(texts, text) > 0; };
      if (!std::ranges::all_of(by_phase, has_it)) {
        said.push_back(fmt::format("phase from {}: {}", stored_time_text(summary, summary.phases[index].at), text));
      } else if (index == 0) {
        said.push_back(text);
      }
    }
  }
  return said;
}

std::vector<std::string> trouble_texts(const PhaseSummary& phase) {
  constexpr std::size_t most_names = 10;
  std::vector<std::string> texts;
  for (const Trouble& trouble : troubles_of(phase))
    texts.push_back(trouble.text(most_names) +
                    (trouble.agents.size() > most_names ? "; summary.json names them all" : ""));
  if (phase.crashed_agents.size() + phase.cut_off_agents.size() < phase.crashed + phase.cut_off)
    texts.push_back(
        fmt::format("a count of {} crashed and {} cut off; lento report names them", phase.crashed, phase.cut_off));
  return texts;
}

std::vector<std::string> notes_of(const PhaseSummary& phase) {
  std::vector<std::string> notes = phase.notes;
  if (phase.crashed > 0) notes.emplace_back("settling counts only the agents that run");
  return notes;
}

std::string lag_text(const std::optional<double>& lag, Dynamics dynamics) {
  return lag ? time_text(to_digits(*lag, 3), dynamics) : "unknown";
}

std::string late_text(const std::vector<LateAgent>& agents) {
  std::vector<std::string> texts;
  texts.reserve(agents.size());
  for (const LateAgent& late : agents) texts.push_back(fmt::format("{} at {}", late.agent, rounded(late.at, 9)));
  return list_some(texts, 10);
}

}  // namespace

std::string grouped(std::uint64_t count) {
  std::string digits = std::to_string(count);
  for (std::size_t end = digits.size(); end > 3; end -= 3) digits.insert(end - 3, 1, ',');
  return digits;
}

double to_digits(double number, int digits) {
  return parse_number(fmt::format("{:.{}g}", number, digits)).value_or(number);
}

std::string rounded(double number, int digits) {
  const double value = to_digits(number, digits);
  return value >= 10 && value < 1e15 && value == std::floor(value) ? grouped(static_cast<std::uint64_t>(value))
                                                                   : fmt::format("{}", value);
}

std::string time_text(double time, Dynamics dynamics) {
  if (dynamics == Dynamics::continuous) return rounded(time, 9) + " s";
  return rounded(time, 15) + (time == 1 ? " round" : " rounds");
}

std::string eigenvalue_text(const std::optional<double>& eigenvalue) {
  if (!eigenvalue) return "unknown";
  const double gap = 1 - *eigenvalue;
  const int nines = gap > 1e-15 && gap < 0.1 ? static_cast<int>(-std::log10(gap)) : 0;
  return fmt::format("{:.{}g}", *eigenvalue, std::max(4, nines + 2));
}

std::string setup_text(const Plan& plan) {
  const Scenario& scenario = plan.scenario;
  const auto limit = [](const char* name, const std::optional<double>& value) {
    return value ? fmt::format(", {} {}", name, *value) : "";
  };
  const std::string links = scenario.range ? fmt::format("links within a range of {}", *scenario.range)
                                           : grouped(plan.graph().links().size()) + " links";
  return fmt::format("{} agents, {}{}{}; {} dynamics, selection {}{}, timing {}", grouped(plan.graph().agents()), links,
                     limit("max_speed", scenario.max_speed), limit("spacing", scenario.spacing),
                     name_of(plan.rules.dynamics), name_of(plan.rules.selection), plan.rules.tree ? " with tree" : "",
                     name_of(scenario.timing));
}

std::string aligned(const TextTable& rows) {
  std::vector<std::size_t> widths;
  for (const auto& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t column = 0; column < row.size(); ++column)
      widths[column] = std::max(widths[column], count_letters(row[column]));
  }
  std::string text;
  for (const auto& row : rows) {
    for (std::size_t column = 0; column < row.size(); ++column) {
      text += row[column];
      if (column + 1 < row.size()) text.append(widths[column] - count_letters(row[column]) + 2, ' ');
    }
    text += '\n';
  }
  return text;
}

TextTable phase_table(const Summary& summary, Dynamics dynamics) {
  const Dynamics law = summary.has_rounds_in_seconds ? Dynamics::discrete : dynamics;
  const std::string symbol = law == Dynamics::continuous ? "λ1(L_B)" : "λn(P)";
  TextTable table{{"from", "leaders", "links kept", symbol + " all", symbol + " kept", "lag all", "lag kept",
                   "settled in", "all links (est.)"}};
  if (summary.has_range) table = {{"from", "leaders", "links kept", "settled in"}};
  for (const PhaseSummary& phase : shown_phases(summary)) {
    std::string settled = phase.final_error ? fmt::format("not yet (error {:.2g})", *phase.final_error) : "unknown";
    if (phase.final_error && !phase.can_settle) settled = fmt::format("- (error {:.2g})", *phase.final_error);
    if (phase.settling_time) settled = time_text(*phase.settling_time, dynamics);
    const std::string from =
        dynamics == Dynamics::discrete ? "round " + rounded(phase.at, 15) : time_text(phase.at, dynamics);
    if (summary.has_range) {
      table.push_back({from, list_some(phase.leaders, 3), grouped(phase.links_kept), settled});
      continue;
    }
    const auto& estimate = phase.settling_estimate_full;
    table.push_back({from, list_some(phase.leaders, 3), grouped(phase.links_kept) + " of " + grouped(summary.links),
                     eigenvalue_text(phase.eigenvalue_full), eigenvalue_text(phase.eigenvalue_selected),
                     lag_text(phase.lag_full, law), lag_text(phase.lag_selected, law), settled,
                     estimate ? time_text(to_digits(*estimate, 2), dynamics) : "-"});
  }
  return table;
}

std::vector<std::string> remarks(const Summary& summary) {
  std::vector<std::string> said = said_of_phases(summary, trouble_texts);
  if (summary.closest_distance) {
    said.push_back(fmt::format("the closest that two agents came is {:.4g}", *summary.closest_distance));
    if (summary.closest_at)
      said.back() += fmt::format(": {}, after {}", agents_text(summary.closest_agents),
                                 stored_time_text(summary, *summary.closest_at));
  }
  for (std::string& remark : other_remarks(summary)) said.push_back(std::move(remark));
  return said;
}

std::vector<std::string> cautions(const Summary& summary) {
  std::vector<std::string> said = said_of_phases(summary, trouble_texts);
  for (std::string& note : said_of_phases(summary, notes_of)) said.push_back(std::move(note));
  return said;
}

std::vector<std::string> other_remarks(const Summary& summary) {
  std::vector<std::string> said = said_of_phases(summary, [](const PhaseSummary& phase) {
    std::vector<std::string> notes = notes_of(phase);
    if (phase.steady_deviation)
      notes.push_back(fmt::format("the steady error has a standard deviation of {:.3g}", *phase.steady_deviation));
    if (phase.waited > 0)
      notes.push_back(fmt::format("the path waited {} s for those behind", rounded(phase.waited, 3)));
    return notes;
  });
  if (summary.phases.size() > most_phases_shown)
    said.push_back(fmt::format("summary.json has {} more phases", summary.phases.size() - most_phases_shown));
  if (!summary.unlocated.empty())
    said.push_back("the closest distance leaves out agents that were never located: " +
                   list_some(summary.unlocated, 10));
  if (!summary.located_late.empty())
    said.push_back("the closest distance leaves out agents until they were located: " +
                   late_text(summary.located_late));
  if (const auto& live = summary.live) {
    said.push_back(
        fmt::format("steps were late by {:.2f} ms (median), {:.2f} ms (p99) and {:.2f} ms at most; {} of {} overran",
                    1e3 * live->lateness_median_seconds, 1e3 * live->lateness_p99_seconds,
                    1e3 * live->lateness_max_seconds, grouped(live->overruns), grouped(live->steps)));
  }
  return said;
}

std::string summary_text(const Summary& summary, Dynamics dynamics) {
  std::string text = aligned(phase_table(summary, dynamics));
  for (const std::string& remark : remarks(summary)) text += "note: " + remark + '\n';
  for (const std::string& warning : summary.warnings) text += "warning: " + warning + '\n';
  return text;
}

}  // namespace lento
