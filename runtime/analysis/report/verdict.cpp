#include <fmt/format.h>
#include <fmt/ranges.h>

#include "agents/rules/rule.hpp"
#include "runtime/analysis/report/verdict.hpp"
#include "runtime/engine/swarm_watch.hpp"
#include "runtime/measure/error_meter.hpp"
#include <lento/runtime/analysis/wording.hpp>

namespace lento {
namespace {

/// When the first of its agents came into it.
std::optional<double> onset_of(const Trouble& trouble, const History& history) {
  if (trouble.kind == Trouble::Kind::cut_off && history.outage) return history.outage->last_from;
  const auto times = history.troubled_at.find(trouble.kind);
  if (times == history.troubled_at.end()) return std::nullopt;
  std::optional<double> first;
  for (const std::string& agent : trouble.agents) {
    if (const auto time = times->second.find(agent); time != times->second.end())
      first = std::min(first.value_or(HUGE_VAL), time->second);
  }
  return first;
}

std::string cause_of_ending(const RunFolder& run) {
  const std::string end = time_text(run.end_time, run.plan.unit_of_time());
  if (run.summary.status == Status::running) return "it was killed or is still going, and its logs reach " + end;
  if (run.summary.status == Status::interrupted) return "it was stopped after " + end;
  return fmt::format("it failed after {} ({})", end, run.summary.failure);
}

std::string unsettled_text(const Digest& digest) {
  const RunFolder& run = digest.run;
  const std::optional<double>& error = run.summary.phases.back().final_error;
  if (!error) return "it could not be told where the agents should rest";
  if (!digest.farthest) return "the input moved until the end";
  if (!run.summary.phases.back().can_settle) {
    return fmt::format("there is no settling time, and at the end agent {} trailed the input most, by {:.2g}",
                       run.plan.network().names[*digest.farthest], *error);
  }
  return fmt::format("after {}, agent {} was still {:.2g} from its {}, against a tolerance of {}",
                     time_text(run.end_time, run.plan.unit_of_time()), run.plan.network().names[*digest.farthest],
                     *error, run.plan.has_positions() ? "place" : "resting point", run.plan.tolerance);
}

std::string success_text(const RunFolder& run, bool is_anyone_left_out) {
  const std::vector<PhaseSummary>& phases = run.summary.phases;
  const auto unsettled =
      std::ranges::count_if(phases, [](const PhaseSummary& one) { return one.can_settle && !one.settling_time; });
  const std::string taken = time_text(phases.back().settling_time.value(), run.plan.unit_of_time());
  const std::string all = is_anyone_left_out ? "the others" : "every agent";
  if (phases.size() == 1) return fmt::format("{} settled in {}", all, taken);
  if (unsettled == 0 && !std::ranges::all_of(phases, &PhaseSummary::can_settle))
    return fmt::format("{} settled whenever the input stopped, and in the last phase it took {}", all, taken);
  if (unsettled == 0)
    return fmt::format("{} settled in each of the {} phases, and in the last it took {}", all, phases.size(), taken);
  return fmt::format("{} settled in the last phase, which took {}, but not in {} of the {} before", all, taken,
                     unsettled, phases.size() - 1);
}

}  // namespace

Answer verdict_of(const Digest& digest) {
  constexpr std::size_t most_names = 5;
  const RunFolder& run = digest.run;
  const Summary& summary = run.summary;
  const PhaseSummary& last = summary.phases.back();
  const auto after = [&](const std::optional<double>& time) {
    if (time == 0) return std::string(" from the start");
    return time ? " after " + time_text(*time, run.plan.unit_of_time()) : "";
  };
  std::vector<std::string> clauses;
  if (run.is_cut_short()) clauses.push_back(cause_of_ending(run));
  const bool is_too_close = breaks_spacing(run.plan, summary.closest_distance.value_or(HUGE_VAL));
  if (is_too_close) {
    clauses.push_back((summary.closest_agents.empty() ? "two agents" : agents_text(summary.closest_agents)) +
                      " broke the spacing" + after(summary.closest_at));
  }
  const std::vector<Trouble> troubles = troubles_of(last);
  for (const Trouble& trouble : troubles)
    clauses.push_back(trouble.text(most_names) + after(onset_of(trouble, digest.history)));

  const bool has_only_crashes = troubles.size() == (last.crashed > 0 ? 1 : 0);
  const bool has_survivors = last.crashed < summary.agents;
  const Plan& plan = run.plan;
  const std::vector<std::string> stuck = plan.network().names_of(
      ids_where(struck_by(FaultKind::stuck, plan.events, plan.graph().agents(), plan.step_of(run.end_time)), true));
  const bool is_held_off = leaders_agree(plan, plan.phases.back()) && !digest.rests_at_input.back();
  if (!stuck.empty()) {
    clauses.push_back(fmt::format("{} got stuck{}", agents_text(stuck, most_names),
                                  is_held_off ? ", which keeps others from the input" : ""));
  }
  const auto agrees = [&](const PlannedPhase& phase) { return leaders_agree(plan, phase); };
  const bool has_moved_rest = rule_of(plan.rules.selection).drops_links && !std::ranges::all_of(plan.phases, agrees);
  if (has_moved_rest) clauses.emplace_back("the leaders disagree, and all links would take the agents elsewhere");
  if (!run.is_cut_short() && has_only_crashes && has_survivors)
    clauses.push_back(last.settling_time ? success_text(run, last.crashed + stuck.size() > 0) : unsettled_text(digest));
  const std::string detail = fmt::format("{}.", fmt::join(clauses, "; "));
  if (run.is_cut_short()) return {"It did not finish", detail, true};
  if (is_too_close || !has_only_crashes || !has_survivors) return {"It did not work", detail, true};
  if (has_moved_rest) return {"Selection changed the outcome", detail, true};
  if (!last.can_settle)
    return {last.final_error ? "The input never stopped" : "Settling is not measured", detail, !troubles.empty()};
  if (!last.settling_time && last.steady_deviation) return {"Noise kept it from settling", detail, true};
  if (!last.settling_time) return {"It did not settle", detail, true};
  const bool is_whole = troubles.empty() && stuck.empty();
  return {is_whole ? "It worked" : "It worked in part", detail, !is_whole};
}

}  // namespace lento
