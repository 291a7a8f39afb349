#include <fmt/format.h>

#include "agents/rules/rule.hpp"
#include "runtime/analysis/report/answers.hpp"
#include "runtime/engine/swarm_watch.hpp"
#include <lento/runtime/analysis/wording.hpp>

namespace lento {
namespace {

/// So that a name is not read as a count.
std::string agents_text(const std::vector<std::string>& names) {
  return names.size() == 1 ? "agent " + names[0] : "agents " + list_some(names);
}

std::string left_out_text(const Summary& summary) {
  std::vector<std::string> names = summary.unlocated;
  for (const LateAgent& late : summary.located_late) names.push_back(late.agent);
  return names.empty() ? "" : fmt::format(" Left out while not located: {}.", agents_text(names));
}

Answer split_answer(const History::Splits& splits, Dynamics dynamics) {
  if (splits.count == 0)
    return {"It never split", "At every step, a leader reached every running agent over the links in range."};
  const std::vector<std::string> out(splits.still_out.begin(), splits.still_out.end());
  const std::string times = splits.count == 1 ? "once" : grouped(splits.count) + " times";
  return {fmt::format("It split {}, and {}", times, out.empty() ? "reunited" : "stays apart"),
          fmt::format("First out of the leaders' reach, {}: {}. {}",
                      splits.first.time == 0 ? "from the start" : "after " + time_text(splits.first.time, dynamics),
                      agents_text(splits.first.agents),
                      out.empty()
                          ? fmt::format("All were back after {}.", time_text(splits.last_reunion.value_or(0), dynamics))
                          : fmt::format("Still out at the end: {}.", agents_text(out))),
          !out.empty()};
}

}  // namespace

Answer settling_answer(const Digest& digest) {
  const std::vector<PhaseSummary>& phases = digest.run.summary.phases;
  const Scenario& scenario = digest.run.plan.scenario;
  double own = 0;
  double full = 0;
  std::size_t settled = 0;
  bool compared = true;
  bool estimated = false;
  for (std::size_t index = 0; index < phases.size(); ++index) {
    if (!phases[index].settling_time) continue;
    const std::optional<double> modelled =
        index < digest.baseline_settling.size() ? digest.baseline_settling[index] : std::nullopt;
    ++settled;
    own += *phases[index].settling_time;
    full += modelled.value_or(phases[index].settling_estimate_full.value_or(0));
    estimated = estimated || !modelled;
    compared = compared && (modelled || phases[index].settling_estimate_full);
  }
  const std::string within = fmt::format("within {} of the resting point", scenario.tolerance);
  if (settled == 0) {
    const double error = phases.back().final_error.value_or(0);
    return {"Not settled",
            fmt::format("Not every agent came {}{}.", within,
                        error > 0 ? fmt::format("; the error at the end was {:.2g}", error) : ""),
            true};
  }
  if (digest.run.plan.has_positions() && !phases.back().settling_time) {
    return {"Not settled at the end",
            fmt::format("In the last phase not every agent came {}; the error at the end was {:.2g}.", within,
                        phases.back().final_error.value_or(0)),
            true};
  }
  std::string scope = phases.size() == 1 ? "" : fmt::format(", summed over {} phases", settled);
  if (settled < phases.size())
    scope = fmt::format(", counting the {} of {} phases that settled", settled, phases.size());
  const std::string taken = time_text(own, digest.run.plan.unit_of_time());
  if (!compared || own == 0 || full == 0 || !rule_of(scenario.selection).drops_links)
    return {"Settled in " + taken, fmt::format("That is until every agent stayed {}{}.", within, scope)};
  const bool had_faults = !scenario.faults.radio.is_perfect() || !scenario.faults.events.empty();
  return {
      fmt::format("Settled {}× {}", rounded(std::max(full / own, own / full), 2), full >= own ? "sooner" : "later"),
      fmt::format("{} to come {}, against {}{} with no selection{} ({}){}.", taken, within, estimated ? "about " : "",
                  time_text(estimated ? to_digits(full, 2) : full, digest.run.plan.unit_of_time()),
                  had_faults ? " and no faults" : "", estimated ? "from its eigenvalue" : "in a model", scope)};
}

Answer links_answer(const Digest& digest) {
  const Summary& summary = digest.run.summary;
  const auto [least, most] = std::minmax_element(
      summary.phases.begin(), summary.phases.end(),
      [](const PhaseSummary& left, const PhaseSummary& right) { return left.links_kept < right.links_kept; });
  const std::string kept =
      grouped(least->links_kept) + (least->links_kept == most->links_kept ? "" : " to " + grouped(most->links_kept));
  const char* when = summary.phases.size() == 1 ? "the run" : "each phase";
  const auto has_strays = [](const PhaseSummary& phase) { return phase.cut_off > 0; };
  if (std::any_of(summary.phases.begin(), summary.phases.end(), has_strays)) {
    return {kept + " links carry the input",
            fmt::format("At the end of {}, among {} agents. Those that are cut off keep others, which are drawn too.",
                        when, grouped(summary.agents))};
  }
  return {
      digest.run.plan.scenario.range ? kept + " links" : fmt::format("{} of {} links", kept, grouped(summary.links)),
      fmt::format("Kept at the end of {}, among {} agents.", when, grouped(summary.agents))};
}

Answer outage_answer(const Digest& digest) {
  if (digest.run.plan.scenario.range) return split_answer(digest.history.splits, digest.run.plan.unit_of_time());
  const std::optional<History::Outage>& outage = digest.history.outage;
  if (!outage)
    return {"Nobody was cut off", "At every step, a leader reached every running agent over the kept links."};
  const Dynamics dynamics = digest.run.plan.unit_of_time();
  return {fmt::format("{} cut off{}",
                      outage->most_agents == 1 ? "One agent was"
                                               : fmt::format("Up to {} agents were", grouped(outage->most_agents)),
                      outage->until ? " for a while" : ""),
          fmt::format("Kept links that worked did not reach everyone, first after {}. {}",
                      time_text(outage->from, dynamics),
                      outage->until ? fmt::format("From {} on they did.", time_text(*outage->until, dynamics))
                                    : "They still did not at the end."),
          !outage->until};
}

Answer spacing_answer(const Digest& digest) {
  const double closest = digest.run.summary.closest_distance.value();
  const std::optional<double>& spacing = digest.run.plan.scenario.spacing;
  const bool is_broken = breaks_spacing(digest.run.plan, closest);
  return {fmt::format("{} {}", is_broken ? "Too close:" : "No closer than", rounded(closest)),
          fmt::format("Between any two agents at any step, {}{}.{}",
                      spacing ? fmt::format("against a spacing of {}", *spacing) : "with no spacing set",
                      digest.run.plan.scenario.vertical_spacing ? ", and with heights scaled to the vertical one" : "",
                      left_out_text(digest.run.summary)),
          is_broken};
}

std::optional<Answer> stuck_answer(const Digest& digest) {
  const PhaseSummary& last = digest.run.summary.phases.back();
  if (last.jammed.empty() && last.blocked.empty()) return std::nullopt;
  std::set<std::string> all(last.jammed.begin(), last.jammed.end());
  all.insert(last.blocked.begin(), last.blocked.end());
  Answer answer{all.size() == 1 ? "One agent is stuck" : grouped(all.size()) + " agents are stuck", "", true};
  if (!last.blocked.empty())
    answer.detail = fmt::format("Blocked by obstacles or the arena: {}. ", agents_text(last.blocked));
  if (!last.jammed.empty()) answer.detail += fmt::format("Jammed among the others: {}.", agents_text(last.jammed));
  return answer;
}

}  // namespace lento
